package angel.maintainer;

import angel.graph.clone.Replica;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;

/** Ways for a host to misbehave. */
final class Manners {
    private Manners() {}

    /** The replica, with the methods of one name answered otherwise. */
    static UnaryOperator<Replica> answering(String method, BiFunction<Replica, Object[], Object> answer) {
        return honest -> (Replica) java.lang.reflect.Proxy.newProxyInstance(
                Replica.class.getClassLoader(), new Class<?>[] {Replica.class}, (proxy, called, arguments) -> {
                    try {
                        return called.getName().equals(method)
                                ? answer.apply(honest, arguments)
                                : called.invoke(honest, arguments);
                    } catch (java.lang.reflect.InvocationTargetException e) {
                        throw e.getCause();
                    }
                });
    }
}
