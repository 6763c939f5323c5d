package angel.drive;

import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;

/** The way in: nothing looks at the tree before the password is checked, and no exception gets out to Jetty's log. */
final class DriveServlet extends HttpServlet {
    private final BrowserGuard browsers;
    private final SignIn signIn;
    private final Dispatcher dispatcher;

    DriveServlet(BrowserGuard browsers, SignIn signIn, Dispatcher dispatcher) {
        this.browsers = browsers;
        this.signIn = signIn;
        this.dispatcher = dispatcher;
    }

    @Override
    protected void service(HttpServletRequest request, HttpServletResponse response) throws IOException {
        try {
            browsers.require(request);
            signIn.require(request);
            dispatcher.dispatch(request, response);
        } catch (RuntimeException | Error problem) {
            ErrorResponses.send(problem, request, response);
        }
    }
}
