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
import java.util.Iterator;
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
    private final GuardedTree changes;
    private final LockTable locks;
    private final WindowsNames windowsNames = new WindowsNames();

    PropfindMethod(Tree tree, GuardedTree changes, LockTable locks) {
        this.tree = tree;
        this.changes = changes;
        this.locks = locks;
    }

    @Override
    public void serve(DriveRequest request, HttpServletResponse response) throws IOException {
        TreePath path = request.path();
        Depth depth = request.depth();
        Query query =
                XmlBody.read(request, "propfind").map(PropfindMethod::query).orElse(new Query(Kind.ALL, Set.of()));
        try (Snapshot now = tree.view()) {
            Shown shown = Shown.find(now, path).orElseThrow(Refusal::notFound);
            boolean isFolder = shown.item().isFolder();
            if (isFolder && depth == Depth.INFINITY) {
                throw new Refusal(FORBIDDEN_403, "The drive lists one folder at a time: send Depth 0 or 1.")
                        .withDavCondition("propfind-finite-depth");
            }
            new Conditions(request).require(now, locks);
            Client client = Client.of(request);
            var live = new LiveValues(
                    client, tree, now, locks, new ListedChecksums(changes, Limits.CHECKSUM_BYTES_PER_LISTING));
            String href = Hrefs.of(path, isFolder);
            var answer = new Multistatus(response);
            answer.add(href, results(query, live, shown));
            if (isFolder && depth == Depth.ONE) {
                for (Iterator<Shown> members = shown.members().iterator(); members.hasNext(); ) {
                    Shown member = members.next();
                    if (client == Client.WINDOWS) {
                        windowsNames.noteListed(member.name());
                    }
                    answer.add(
                            Hrefs.member(
                                    href,
                                    client.spell(member.name()),
                                    member.item().isFolder()),
                            results(query, live, member));
                }
            }
            answer.finish();
        }
    }

    private static Multistatus.Results results(Query query, LiveValues live, Shown shown) {
        Map<String, String> dead = query.needsDeadProperties() ? shown.deadProperties() : Map.of();
        var results = new Multistatus.Results();
        for (PropertyName name :
                query.kind() == Kind.LISTED ? query.listed() : allNames(shown.item(), dead, query.listed())) {
            Optional<String> element = query.kind() == Kind.NAMES_ONLY
                    ? Optional.of(name.emptyElement())
                    : LiveProperty.named(name)
                            .flatMap(property -> live.element(property, shown))
                            .or(() -> Optional.ofNullable(dead.get(name.key())));
            results.add(element.isPresent() ? OK_200 : NOT_FOUND_404, element.orElseGet(name::emptyElement));
        }
        return results;
    }

    private static Set<PropertyName> allNames(Item item, Map<String, String> dead, Set<PropertyName> included) {
        var names = new LinkedHashSet<PropertyName>();
        for (LiveProperty live : LiveProperty.values()) {
            if (live.isAmongAll() && live.appliesTo(item)) {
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
