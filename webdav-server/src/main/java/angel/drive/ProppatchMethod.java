package angel.drive;

import static org.eclipse.jetty.http.HttpStatus.FAILED_DEPENDENCY_424;
import static org.eclipse.jetty.http.HttpStatus.INSUFFICIENT_STORAGE_507;
import static org.eclipse.jetty.http.HttpStatus.OK_200;

import angel.graph.tree.Item;
import angel.graph.tree.TreeException;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.w3c.dom.Element;

/** PROPPATCH: sets and removes dead properties in the order given, and sets the modification time, all or none. */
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
        // Office sets Windows's times and flags on a file that it has locked, without the lock's token.
        boolean heedLocks =
                !updates.keySet().stream().allMatch(name -> name.namespace().equals(PropertyName.WINDOWS));
        Item item = changes.requireAmendable(request, heedLocks);
        var patch = new Patch(item, updates);
        Map<PropertyName, Integer> refused = patch.refused();
        boolean stored = refused.isEmpty() && storeIfItFits(request, patch, heedLocks);

        var results = new Multistatus.Results();
        for (PropertyName name : updates.keySet()) {
            int failure = refused.isEmpty() && patch.stores(name)
                    ? INSUFFICIENT_STORAGE_507
                    : refused.getOrDefault(name, FAILED_DEPENDENCY_424);
            results.add(stored ? OK_200 : failure, name.emptyElement());
        }
        var answer = new Multistatus(response);
        answer.add(Hrefs.of(request.path(), item.isFolder()), results);
        answer.finish();
    }

    private boolean storeIfItFits(DriveRequest request, Patch patch, boolean heedLocks) {
        try {
            changes.amend(request, patch.amendment(), heedLocks);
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
