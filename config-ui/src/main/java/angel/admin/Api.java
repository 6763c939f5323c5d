package angel.admin;

/** A node, in this process or in another. What it refuses is thrown as a {@link Failure}. */
public interface Api {
    <Q, A> A call(Route<Q, A> route, Q request);

    default <A> A call(Route<Route.Nothing, A> route) {
        return call(route, new Route.Nothing());
    }
}
