package angel.drive;

import jakarta.servlet.DispatcherType;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.eclipse.jetty.ee10.servlet.ServletContextRequest;
import org.eclipse.jetty.util.Attributes;

/** The way in: nothing looks at the tree before the password is checked, and no exception gets out to Jetty's log. */
final class DriveServlet extends HttpServlet {
    private static final String FAILURES = "angel.failures";

    private final BrowserGuard browsers;
    private final SignIn signIn;
    private final Dispatcher dispatcher;
    private final Turns turns;

    DriveServlet(BrowserGuard browsers, SignIn signIn, Dispatcher dispatcher, Turns turns) {
        this.browsers = browsers;
        this.signIn = signIn;
        this.dispatcher = dispatcher;
        this.turns = turns;
    }

    @Override
    protected void service(HttpServletRequest request, HttpServletResponse response) throws IOException {
        try {
            // A request that has waited its turn was admitted before, and Digest credentials are good only once.
            if (request.getDispatcherType() != DispatcherType.ASYNC) {
                admit(request);
            }
            if (request.getMethod().equals("PUT")) {
                turns.take(request, Turns.Kind.UPLOAD);
            } else if (request.getMethod().equals("PROPFIND") && !"0".equals(request.getHeader("Depth"))) {
                turns.take(request, Turns.Kind.LISTING);
            }
            dispatcher.dispatch(request, response);
        } catch (Turns.Deferred waiting) {
            // It comes here again when a turn is free.
        } catch (RuntimeException | Error problem) {
            ErrorResponses.send(problem, request, response);
        } finally {
            turns.release(request);
        }
    }

    /** Failures count against their connection alone: all clients have one address and one account. */
    private void admit(HttpServletRequest request) {
        Attributes connection =
                ServletContextRequest.getServletContextRequest(request).getConnectionMetaData();
        try {
            browsers.require(request);
            signIn.require(request);
            connection.removeAttribute(FAILURES);
        } catch (Refusal refusal) {
            int failures = connection.getAttribute(FAILURES) instanceof Integer earlier ? earlier + 1 : 1;
            connection.setAttribute(FAILURES, failures);
            throw failures < Limits.FAILED_SIGN_INS ? refusal : refusal.withHeader("Connection", "close");
        }
    }
}
