package angel.drive;

import static org.eclipse.jetty.http.HttpStatus.FAILED_DEPENDENCY_424;
import static org.eclipse.jetty.http.HttpStatus.FORBIDDEN_403;
import static org.eclipse.jetty.http.HttpStatus.INSUFFICIENT_STORAGE_507;
import static org.eclipse.jetty.http.HttpStatus.OK_200;

import angel.graph.tree.Amendment;
import angel.graph.tree.Item;
import angel.graph.tree.TreeException;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.w3c.dom.Element;

/** PROPPATCH: sets and removes dead properties in the order given, all or none. */
final class ProppatchMethod implements DriveMethod {
    private final GuardedTree changes;

    ProppatchMethod(GuardedTree changes) {
        this.changes = changes;
    }

    @Override
    public void serve(DriveRequest request, HttpServletResponse response) throws IOException {
        Map<PropertyName, Optional<Element>> updates = XmlBody.read(request, "propertyupdate")
                .map(ProppatchMethod::lastUpdates)
                .orElse(Map.of());
        if (updates.isEmpty()) {
            throw Refusal.badRequest("The request names no property to set or remove.");
        }
        Item item = changes.requireAmendable(request);
        Set<PropertyName> live = updates.keySet().stream()
                .filter(name -> LiveProperty.named(name).isPresent())
                .collect(Collectors.toSet());
        boolean stored = live.isEmpty() && storeIfTheyFit(request, updates);

        var results = new Multistatus.Results();
        updates.forEach((name, value) -> {
            int status;
            if (stored) {
                status = OK_200;
            } else if (live.contains(name)) {
                status = FORBIDDEN_403;
            } else {
                status = live.isEmpty() && value.isPresent() ? INSUFFICIENT_STORAGE_507 : FAILED_DEPENDENCY_424;
            }
            results.add(status, name.emptyElement());
        });
        var answer = new Multistatus(response);
        answer.add(Hrefs.of(request.path(), item.isFolder()), results);
        answer.finish();
    }

    private boolean storeIfTheyFit(DriveRequest request, Map<PropertyName, Optional<Element>> updates) {
        var set = new HashMap<String, String>();
        var removed = new HashSet<String>();
        updates.forEach((name, value) -> value.ifPresentOrElse(
                element -> set.put(name.key(), XmlFragment.of(element)), () -> removed.add(name.key())));
        try {
            changes.amend(request, new Amendment(null, Map.of(), set, removed));
            return true;
        } catch (TreeException e) {
            if (e.reason() == TreeException.Reason.TOO_LARGE) {
                return false;
            }
            throw e;
        }
    }

    /** What each property comes to once all instructions have run: its new element, or nothing if it is removed. */
    private static Map<PropertyName, Optional<Element>> lastUpdates(Element propertyUpdate) {
        var updates = new LinkedHashMap<PropertyName, Optional<Element>>();
        for (Element instruction : XmlBody.children(propertyUpdate)) {
            boolean set = XmlBody.is(instruction, "set");
            if (set || XmlBody.is(instruction, "remove")) {
                Element prop = XmlBody.child(instruction, "prop")
                        .orElseThrow(() -> Refusal.badRequest("A set or remove element must hold a prop element."));
                for (Element property : XmlBody.children(prop)) {
                    updates.put(PropertyName.of(property), set ? Optional.of(property) : Optional.empty());
                }
            }
        }
        PropertyName.requireWithinLimit(updates.size());
        return updates;
    }
}
