package angel.admin;

import org.jspecify.annotations.Nullable;

/** One operation of the API, with the types of its request and its answer. The names of their fields are public. */
public record Route<Q, A>(String method, String path, Class<Q> request, Class<A> answer) {
    public static final Route<Nothing, Status> STATUS = get("status", Status.class);
    public static final Route<Nothing, DriveAccess> DRIVE = get("drive", DriveAccess.class);
    public static final Route<Nothing, Synced> SYNC = post("sync", Nothing.class, Synced.class);

    /** The request of a route that takes none. */
    public record Nothing() {}

    /**
     * How to mount the drive.
     *
     * @param certificate the file that clients must trust, if the drive speaks HTTPS with a certificate of its own making
     * @param serving whether the drive is up now
     * @param steps how to mount it on this system
     * @param link what this system's file manager takes as the address, if that is all it needs
     */
    public record DriveAccess(
            String url,
            String user,
            String password,
            @Nullable String certificate,
            boolean serving,
            String steps,
            @Nullable String link) {}

    /**
     * The status after a sync.
     *
     * @param done whether every host has just confirmed holding all that was on the drive when the sync began
     */
    public record Synced(
            boolean done,
            @com.fasterxml.jackson.annotation.JsonUnwrapped Status status) {}

    public static <A> Route<Nothing, A> get(String name, Class<A> answer) {
        return new Route<>("GET", "/api/" + name, Nothing.class, answer);
    }

    public static <Q, A> Route<Q, A> post(String name, Class<Q> request, Class<A> answer) {
        return new Route<>("POST", "/api/" + name, request, answer);
    }
}
