package angel.drive;

import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;

/** Carries out one HTTP method. It turns a request down by throwing. */
interface DriveMethod {
    void serve(DriveRequest request, HttpServletResponse response) throws IOException;
}
