package angel.drive;

import static org.eclipse.jetty.http.HttpStatus.CONFLICT_409;
import static org.eclipse.jetty.http.HttpStatus.FORBIDDEN_403;
import static org.eclipse.jetty.http.HttpStatus.OK_200;

import angel.graph.tree.Amendment;
import angel.graph.tree.Item;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Element;

/** What a PROPPATCH comes to: one amendment, and the properties that stand in its way. */
final class Patch {
    private final Map<String, String> set = new HashMap<>();
    private final Set<String> removed = new HashSet<>();
    private final Map<PropertyName, Integer> refused = new HashMap<>();
    private @Nullable Instant modified;

    /** @param updates each property's new element, or nothing if it is removed */
    Patch(Item item, Map<PropertyName, Optional<Element>> updates) {
        updates.forEach((name, value) -> {
            Optional<LiveProperty> live = LiveProperty.named(name);
            if (live.isEmpty()) {
                value.ifPresentOrElse(
                        element -> set.put(name.key(), XmlFragment.of(element)), () -> removed.add(name.key()));
                return;
            }
            int status = value.map(element -> setLive(live.get(), element.getTextContent(), item))
                    .orElse(FORBIDDEN_403);
            if (status != OK_200) {
                refused.put(name, status);
            }
        });
    }

    private int setLive(LiveProperty property, String text, Item item) {
        return switch (property) {
            case LAST_MODIFIED, OWNCLOUD_MODIFIED -> setModified(text) ? OK_200 : CONFLICT_409;
            case WINDOWS_MODIFIED -> {
                // Explorer gives up a whole copy over a refused property, so an unreadable time is passed over.
                setModified(text);
                yield OK_200;
            }
            // rclone repeats a checksum when it sets a time. It is never stored on a client's word.
            case CHECKSUMS -> Checksums.parse(text).contradicts(Checksums.keptWith(item)) ? CONFLICT_409 : OK_200;
            default -> FORBIDDEN_403;
        };
    }

    private boolean setModified(String text) {
        Optional<Instant> time = ClientTimes.parse(text);
        modified = time.orElse(modified);
        return time.isPresent();
    }

    /** The status of each property that cannot be changed as asked. */
    Map<PropertyName, Integer> refused() {
        return Map.copyOf(refused);
    }

    /** Whether the property would take room. */
    boolean stores(PropertyName name) {
        return set.containsKey(name.key());
    }

    Amendment amendment() {
        return new Amendment(modified, Map.of(), set, removed);
    }
}
