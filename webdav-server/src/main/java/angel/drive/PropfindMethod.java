package angel.drive;

import static org.eclipse.jetty.http.HttpStatus.FORBIDDEN_403;
import static org.eclipse.jetty.http.HttpStatus.NOT_FOUND_404;
import static org.eclipse.jetty.http.HttpStatus.OK_200;

import angel.graph.tree.Item;
import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import angel.graph.tree.TreePath;
import io.milton.http.Request.Depth;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.w3c.dom.Element;

/** PROPFIND. A listing is streamed from one snapshot, so a folder's size does not decide the heap's. */
final class PropfindMethod implements DriveMethod {
    private enum Kind {
        ALL,
        NAMES_ONLY,
        LISTED
    }

    /** With {@code ALL}, the listed properties are those of the {@code include} element. */
    private record Query(Kind kind, Set<PropertyName> listed, boolean needsDeadProperties) {
        Query(Kind kind, Set<PropertyName> listed) {
            this(
                    kind,
                    listed,
                    kind != Kind.LISTED
                            || listed.stream()
                                    .anyMatch(name -> LiveProperty.named(name).isEmpty()));
        }
    }

    private final Tree tree;
    private final LockTable locks;

    PropfindMethod(Tree tree, LockTable locks) {
        this.tree = tree;
        this.locks = locks;
    }

    @Override
    public void serve(DriveRequest request, HttpServletResponse response) throws IOException {
        TreePath path = request.path();
        Depth depth = request.depth();
        Query query =
                XmlBody.read(request, "propfind").map(PropfindMethod::query).orElse(new Query(Kind.ALL, Set.of()));
        try (Snapshot now = tree.snapshot()) {
            Item item = now.find(path).orElseThrow(Refusal::notFound);
            if (item.isFolder() && depth == Depth.INFINITY) {
                throw new Refusal(FORBIDDEN_403, "The drive lists one folder at a time: send Depth 0 or 1.")
                        .withDavCondition("propfind-finite-depth");
            }
            new Conditions(request).require(now, locks);
            var answer = new Multistatus(response);
            answer.add(Hrefs.of(path, item.isFolder()), results(query, now, path, item));
            if (item.isFolder() && depth == Depth.ONE) {
                for (Item member : now.list(item)) {
                    TreePath memberPath = path.child(member.name());
                    answer.add(Hrefs.of(memberPath, member.isFolder()), results(query, now, memberPath, member));
                }
            }
            answer.finish();
        }
    }

    private Multistatus.Results results(Query query, Snapshot now, TreePath path, Item item) {
        Map<String, String> dead = query.needsDeadProperties() ? now.properties(item) : Map.of();
        var results = new Multistatus.Results();
        for (PropertyName name : query.kind() == Kind.LISTED ? query.listed() : allNames(item, dead, query.listed())) {
            Optional<String> element = query.kind() == Kind.NAMES_ONLY
                    ? Optional.of(name.emptyElement())
                    : LiveProperty.named(name)
                            .filter(live -> live.appliesTo(item))
                            .map(live -> live.element(path, item, locks))
                            .or(() -> Optional.ofNullable(dead.get(name.key())));
            results.add(element.isPresent() ? OK_200 : NOT_FOUND_404, element.orElseGet(name::emptyElement));
        }
        return results;
    }

    private static Set<PropertyName> allNames(Item item, Map<String, String> dead, Set<PropertyName> included) {
        var names = new LinkedHashSet<PropertyName>();
        for (LiveProperty live : LiveProperty.values()) {
            if (live.appliesTo(item)) {
                names.add(live.propertyName());
            }
        }
        dead.keySet().forEach(key -> names.add(PropertyName.fromKey(key)));
        names.addAll(included);
        return names;
    }

    private static Query query(Element propfind) {
        if (XmlBody.child(propfind, "allprop").isPresent()) {
            return new Query(
                    Kind.ALL,
                    XmlBody.child(propfind, "include")
                            .map(PropfindMethod::names)
                            .orElse(Set.of()));
        }
        if (XmlBody.child(propfind, "propname").isPresent()) {
            return new Query(Kind.NAMES_ONLY, Set.of());
        }
        return XmlBody.child(propfind, "prop")
                .map(prop -> new Query(Kind.LISTED, names(prop)))
                .orElseThrow(() -> Refusal.badRequest("A propfind element must hold allprop, propname or prop."));
    }

    private static Set<PropertyName> names(Element parent) {
        List<Element> properties = XmlBody.children(parent);
        PropertyName.requireWithinLimit(properties.size());
        return properties.stream().map(PropertyName::of).collect(Collectors.toCollection(LinkedHashSet::new));
    }
}
