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
        DriveOptions options = DriveOptions.last(home);
        Mounting.Drive drive = new Mounting.Drive(
                options.url(Objects.requireNonNullElse(port, Listening.DRIVE_PORT)),
                USER,
                options.https() && options.own() == null
                        ? DriveCertificate.generatedFile(home).toString()
                        : null);
        return new Route.DriveAccess(
                drive.url(),
                USER,
                home.drivePassword(around.random()),
                drive.certificate(),
                serving.getAsBoolean(),
                Mounting.steps(drive, Platform.current()),
                Mounting.link(drive, Platform.current()));
    }
}
