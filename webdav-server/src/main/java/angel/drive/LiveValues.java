package angel.drive;

import angel.graph.tree.Item;
import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Works out live properties for one request. */
final class LiveValues {
    private static final String EXCLUSIVE_LOCKS = lockEntry("exclusive");
    private static final String ALL_LOCKS = EXCLUSIVE_LOCKS + lockEntry("shared");

    private final Client client;
    private final Tree tree;
    private final Snapshot now;
    private final LockTable locks;
    private final ListedChecksums checksums;

    LiveValues(Client client, Tree tree, Snapshot now, LockTable locks, ListedChecksums checksums) {
        this.client = client;
        this.tree = tree;
        this.now = now;
        this.locks = locks;
        this.checksums = checksums;
    }

    /** Empty if this file or folder has no such property. */
    Optional<String> element(LiveProperty property, Shown shown) {
        return Optional.ofNullable(property.appliesTo(shown.item()) ? content(property, shown) : null)
                .map(property.propertyName()::element);
    }

    private @Nullable String content(LiveProperty property, Shown shown) {
        Item item = shown.item();
        return switch (property) {
            case RESOURCE_TYPE -> item.isFolder() ? "<D:collection/>" : "";
            case DISPLAY_NAME -> Markup.text(client.spell(shown.name()));
            case CREATION_DATE -> Dates.rfc3339(item.created());
            case LAST_MODIFIED, WINDOWS_MODIFIED -> Dates.http(shown.modified());
            case OWNCLOUD_MODIFIED ->
                Long.toString(Dates.asSent(shown.modified()).getEpochSecond());
            case CONTENT_LENGTH -> Long.toString(item.size());
            case CONTENT_TYPE -> Representation.contentType(item);
            case ETAG -> Markup.text(Representation.entityTag(item));
            case SUPPORTED_LOCK -> shown.livePath().isPresent() ? supportedLocks() : "";
            case LOCK_DISCOVERY -> shown.livePath().map(locks::discover).orElse("");
            case QUOTA_AVAILABLE -> client.toleratesQuota() ? Long.toString(tree.freeBytes()) : null;
            // All folders share one quota, and clients add the two figures up to the size of the disk.
            case QUOTA_USED -> client.toleratesQuota() ? Long.toString(now.top().size()) : null;
            case CHECKSUMS -> checksumElement(checksums.of(shown));
        };
    }

    /** Windows takes only exclusive locks, and gives up on a listing of over a million bytes. */
    private String supportedLocks() {
        return client == Client.WINDOWS ? EXCLUSIVE_LOCKS : ALL_LOCKS;
    }

    private static String lockEntry(String scope) {
        return "<D:lockentry><D:lockscope><D:%s/></D:lockscope><D:locktype><D:write/></D:locktype></D:lockentry>"
                .formatted(scope);
    }

    private static @Nullable String checksumElement(Checksums known) {
        return known.isEmpty() ? null : "<P:checksum>" + Markup.text(known.format()) + "</P:checksum>";
    }
}
