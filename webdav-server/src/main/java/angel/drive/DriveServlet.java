package angel.drive;

import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;

/** The way in: nothing looks at a request before its password is checked, and no exception gets out to Jetty's log. */
final class DriveServlet extends HttpServlet {
    private final BasicAuthentication authentication;
    private final Dispatcher dispatcher;

    DriveServlet(BasicAuthentication authentication, Dispatcher dispatcher) {
        this.authentication = authentication;
        this.dispatcher = dispatcher;
    }

    @Override
    protected void service(HttpServletRequest request, HttpServletResponse response) throws IOException {
        try {
            authentication.require(request.getHeader("Authorization"));
            dispatcher.dispatch(request, response);
        } catch (RuntimeException | Error problem) {
            ErrorResponses.send(problem, request, response);
        }
    }
}
