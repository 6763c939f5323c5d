package angel.node;

import angel.admin.LocalApi;
import angel.admin.Route;
import angel.base.Failure;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Tells the owner how to get into the drive. */
record DriveRoutes(Home home, Surroundings around, Supplier<Listening> listening, BooleanSupplier serving) {
    static final String USER = "angel";

    void addTo(LocalApi api) {
        api.on(Route.DRIVE, nothing -> access());
    }

    private Route.DriveAccess access() {
        Integer port = listening.get().drivePort();
        if (port == null && serving.getAsBoolean()) {
            throw new Failure(
                    "This node only keeps friends' files and has no drive: restart 'angel serve' without --host-only.");
        }
        String url = "http://127.0.0.1:%s/".formatted(Objects.requireNonNullElse(port, Listening.DRIVE_PORT));
        return new Route.DriveAccess(url, USER, home.drivePassword(around.random()), serving.getAsBoolean());
    }
}
