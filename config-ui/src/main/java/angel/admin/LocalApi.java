package angel.admin;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** The routes of a node in this process, and what answers each. */
public final class LocalApi implements Api {
    private final Map<Route<?, ?>, Function<Object, ?>> handlers = new ConcurrentHashMap<>();

    public <Q, A> void on(Route<Q, A> route, Function<Q, A> handler) {
        handlers.put(route, request -> handler.apply(route.request().cast(request)));
    }

    @Override
    public <Q, A> A call(Route<Q, A> route, Q request) {
        return route.answer().cast(requireNonNull(handlers.get(route)).apply(requireNonNull(request)));
    }

    Optional<Route<?, ?>> find(String method, String path) {
        return handlers.keySet().stream()
                .filter(route -> route.method().equals(method) && route.path().equals(path))
                .findFirst();
    }
}
