package angel.drive;

import angel.graph.tree.Item;
import angel.graph.tree.TreePath;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The properties that the drive works out by itself. No client can set them. */
enum LiveProperty {
    RESOURCE_TYPE("resourcetype"),
    DISPLAY_NAME("displayname"),
    CREATION_DATE("creationdate"),
    LAST_MODIFIED("getlastmodified"),
    CONTENT_LENGTH("getcontentlength"),
    CONTENT_TYPE("getcontenttype"),
    ETAG("getetag"),
    SUPPORTED_LOCK("supportedlock"),
    LOCK_DISCOVERY("lockdiscovery");

    private static final String LOCK_ENTRIES = Stream.of("exclusive", "shared")
            .map(
                    "<D:lockentry><D:lockscope><D:%s/></D:lockscope><D:locktype><D:write/></D:locktype></D:lockentry>"
                            ::formatted)
            .collect(Collectors.joining());
    private static final Map<PropertyName, LiveProperty> BY_NAME =
            Arrays.stream(values()).collect(Collectors.toUnmodifiableMap(LiveProperty::propertyName, live -> live));

    private final String local;

    LiveProperty(String local) {
        this.local = local;
    }

    static Optional<LiveProperty> named(PropertyName name) {
        return Optional.ofNullable(BY_NAME.get(name));
    }

    PropertyName propertyName() {
        return new PropertyName(XmlBody.DAV, local);
    }

    boolean appliesTo(Item item) {
        return !item.isFolder() || (this != CONTENT_LENGTH && this != CONTENT_TYPE && this != ETAG);
    }

    String element(TreePath path, Item item, LockTable locks) {
        String content = switch (this) {
            case RESOURCE_TYPE -> item.isFolder() ? "<D:collection/>" : "";
            case DISPLAY_NAME -> Markup.text(item.name());
            case CREATION_DATE -> Dates.rfc3339(item.created());
            case LAST_MODIFIED -> Dates.http(item.modified());
            case CONTENT_LENGTH -> Long.toString(item.size());
            case CONTENT_TYPE -> Representation.contentType(item);
            case ETAG -> Markup.text(Representation.entityTag(item));
            case SUPPORTED_LOCK -> LOCK_ENTRIES;
            case LOCK_DISCOVERY -> locks.discover(path);
        };
        return content.isEmpty() ? "<D:" + local + "/>" : "<D:" + local + ">" + content + "</D:" + local + ">";
    }
}
