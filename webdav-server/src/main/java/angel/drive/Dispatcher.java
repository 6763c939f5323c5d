package angel.drive;

import static org.eclipse.jetty.http.HttpStatus.NOT_IMPLEMENTED_501;

import angel.graph.tree.Tree;
import io.milton.event.EventManagerImpl;
import io.milton.http.AuthenticationService;
import io.milton.http.FilterChain;
import io.milton.http.Handler;
import io.milton.http.HandlerHelper;
import io.milton.http.HttpExtension;
import io.milton.http.HttpManager;
import io.milton.http.ProtocolHandlers;
import io.milton.http.Request;
import io.milton.http.ResourceHandlerHelper;
import io.milton.http.Response;
import io.milton.http.entity.DefaultEntityTransport;
import io.milton.http.exceptions.BadRequestException;
import io.milton.http.exceptions.ConflictException;
import io.milton.http.exceptions.MiltonException;
import io.milton.http.exceptions.NotAuthorizedException;
import io.milton.http.http11.CustomPostHandler;
import io.milton.http.http11.DefaultHttp11ResponseHandler;
import io.milton.http.http11.DeleteHandler;
import io.milton.http.http11.OptionsHandler;
import io.milton.http.values.ValueWriters;
import io.milton.http.webdav.DefaultUserAgentHelper;
import io.milton.http.webdav.DefaultWebDavResponseHandler;
import io.milton.http.webdav.PropFindXmlGenerator;
import io.milton.http.webdav.WebDavResourceTypeHelper;
import io.milton.http.webdav.WebDavResponseHandler;
import io.milton.resource.Resource;
import io.milton.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Sets Milton up to hand each request to its method. Milton's own OPTIONS and DELETE are sound. Its other handlers
 * spool plaintext to disk, or change the tree in several steps, so ours take their place.
 *
 * <p>The parts are put together by hand: whatever {@code HttpManagerBuilder} is not told to leave out, it switches on.
 */
final class Dispatcher {
    private static final Set<String> LEAVE_THEIR_TARGET_ALONE = Set.of("OPTIONS", "GET", "HEAD", "PROPFIND", "COPY");

    private final Tree tree;
    private final HttpManager milton;
    private final Set<String> methodNames;

    Dispatcher(Tree tree, Turns turns, InstantSource clock, RandomIds ids) {
        this.tree = tree;
        var locks = new LockTable(clock, ids);
        var changes = new GuardedTree(tree, locks);
        var get = new GetMethod(tree, locks, turns, ids);
        var transfer = new TransferMethod(changes);

        // DriveServlet has checked the password already.
        var authentication = new AuthenticationService(List.of());
        WebDavResponseHandler responses = responses(authentication);
        var helper = new HandlerHelper(authentication, List.of());
        var resources = new ResourceHandlerHelper(
                helper, request -> Hrefs.of(((DriveRequest) request).path(), false), responses, authentication);

        List<Handler> handlers = List.of(
                new DriveWideOptions(responses, resources, helper),
                new Route("GET", get),
                new Route("HEAD", get),
                new Route("PUT", new PutMethod(changes)),
                new DeleteHandler(responses, resources, helper),
                new Route("MKCOL", new MkcolMethod(changes)),
                new Route("COPY", transfer),
                new Route("MOVE", transfer),
                new Route("PROPFIND", new PropfindMethod(tree, changes, locks)),
                new Route("PROPPATCH", new ProppatchMethod(changes)),
                new Route("LOCK", new LockMethod(tree, changes, locks)),
                new Route("UNLOCK", new UnlockMethod(locks)));
        methodNames = handlers.stream()
                .flatMap(handler -> Arrays.stream(handler.getMethods()))
                .collect(Collectors.toUnmodifiableSet());
        milton = new HttpManager(
                (host, href) -> DriveResource.find(tree, changes, Hrefs.parseRequestPath(href)),
                responses,
                new ProtocolHandlers(List.of(new Protocol(Set.copyOf(handlers)))),
                new DefaultEntityTransport(new DefaultUserAgentHelper()),
                List.of(Dispatcher::callHandler),
                new EventManagerImpl(),
                List.of());
    }

    void dispatch(HttpServletRequest request, HttpServletResponse response) {
        if (!methodNames.contains(request.getMethod())) {
            throw new Refusal(NOT_IMPLEMENTED_501, "The drive does not support this method.");
        }
        var parsed = new DriveRequest(request);
        if (!LEAVE_THEIR_TARGET_ALONE.contains(request.getMethod())) {
            History.requireOutside(parsed.path());
            tree.mounts().requireOutside(parsed.path());
        }
        milton.process(parsed, new ServletResponse(response));
    }

    /** Stands in for Milton's {@code StandardFilter}, which logs each exception's message and then swallows it. */
    private static void callHandler(FilterChain chain, Request request, Response response) {
        HttpManager milton = chain.getHttpManager();
        try {
            milton.getMethodHandler(request.getMethod()).process(milton, request, response);
        } catch (MiltonException e) {
            throw new IllegalStateException("Milton refused a request by itself.", e);
        }
    }

    private static WebDavResponseHandler responses(AuthenticationService authentication) {
        // Neither the answer to OPTIONS nor that to DELETE describes a resource, so neither has an entity tag.
        var http = new DefaultHttp11ResponseHandler(
                authentication, resource -> null, (resource, request, response, status) -> {
                    throw new Refusal(status.code, "The drive cannot carry out this request.");
                });
        var classesOneAndTwo = new WebDavResourceTypeHelper() {
            @Override
            public List<String> getSupportedLevels(Resource resource) {
                return List.of("1, 2");
            }
        };
        return new DefaultWebDavResponseHandler(http, classesOneAndTwo, new PropFindXmlGenerator(new ValueWriters()));
    }

    /** Clients ask about addresses that don't exist yet, and take a 404 to mean that this is no WebDAV server. */
    private static final class DriveWideOptions extends OptionsHandler {
        DriveWideOptions(WebDavResponseHandler responses, ResourceHandlerHelper resources, HandlerHelper helper) {
            super(responses, resources, helper, /* enableAuthorisation= */ false);
        }

        @Override
        public void process(HttpManager milton, Request request, Response response)
                throws NotAuthorizedException, ConflictException, BadRequestException {
            processResource(
                    milton, request, response, milton.getResourceFactory().getResource(null, "/"));
        }
    }

    private record Route(String name, DriveMethod method) implements Handler {
        @Override
        public String[] getMethods() {
            return new String[] {name};
        }

        @Override
        public boolean isCompatible(Resource resource) {
            return true;
        }

        @Override
        public void process(HttpManager milton, Request request, Response response) {
            try {
                // Milton's own response lacks statuses that we need, such as 416.
                method.serve((DriveRequest) request, ServletResponse.getResponse());
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    private record Protocol(Set<Handler> handlers) implements HttpExtension {
        @Override
        public Set<Handler> getHandlers() {
            return handlers;
        }

        @Override
        public List<CustomPostHandler> getCustomPostHandlers() {
            return List.of();
        }
    }
}
