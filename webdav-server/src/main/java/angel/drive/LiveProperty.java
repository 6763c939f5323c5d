package angel.drive;

import angel.graph.tree.Item;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** The properties that the drive works out by itself. {@link LiveValues} has their values. */
enum LiveProperty {
    RESOURCE_TYPE("resourcetype"),
    DISPLAY_NAME("displayname"),
    CREATION_DATE("creationdate"),
    LAST_MODIFIED("getlastmodified"),
    CONTENT_LENGTH("getcontentlength"),
    CONTENT_TYPE("getcontenttype"),
    ETAG("getetag"),
    SUPPORTED_LOCK("supportedlock"),
    LOCK_DISCOVERY("lockdiscovery"),
    QUOTA_AVAILABLE("quota-available-bytes"),
    QUOTA_USED("quota-used-bytes"),
    OWNCLOUD_MODIFIED("lastmodified"),
    /** Were it a dead property, Windows would go on showing it after another client changed the file. */
    WINDOWS_MODIFIED(PropertyName.WINDOWS, "Win32LastModifiedTime"),
    CHECKSUMS(PropertyName.OWNCLOUD, "checksums");

    private static final Map<PropertyName, LiveProperty> BY_NAME =
            Arrays.stream(values()).collect(Collectors.toUnmodifiableMap(LiveProperty::propertyName, live -> live));

    private final String namespace;
    private final String local;

    LiveProperty(String local) {
        this(XmlBody.DAV, local);
    }

    LiveProperty(String namespace, String local) {
        this.namespace = namespace;
        this.local = local;
    }

    static Optional<LiveProperty> named(PropertyName name) {
        return Optional.ofNullable(BY_NAME.get(name));
    }

    PropertyName propertyName() {
        return new PropertyName(namespace, local);
    }

    /** Those beyond RFC 4918 are sent only when asked for by name: some are costly, and Windows limits a listing's size. */
    boolean isAmongAll() {
        return switch (this) {
            case QUOTA_AVAILABLE, QUOTA_USED, OWNCLOUD_MODIFIED, WINDOWS_MODIFIED, CHECKSUMS -> false;
            default -> true;
        };
    }

    boolean appliesTo(Item item) {
        return switch (this) {
            case CONTENT_LENGTH, CONTENT_TYPE, ETAG, CHECKSUMS -> !item.isFolder();
            case QUOTA_AVAILABLE, QUOTA_USED -> item.isFolder();
            default -> true;
        };
    }
}
