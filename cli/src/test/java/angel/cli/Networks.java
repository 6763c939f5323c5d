package angel.cli;

import static org.junit.jupiter.api.Assertions.assertAll;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;

/** The base of end-to-end tests whose machines have networks of their own, which end with the test. */
abstract class Networks extends Machines {
    private final List<Namespace> namespaces = new ArrayList<>();

    Namespace namespace() {
        Namespace namespace = new Namespace();
        namespaces.add(namespace);
        return namespace;
    }

    Machine machine(String name, Namespace network) {
        Machine machine = machine(name);
        machine.moveInto(network);
        return machine;
    }

    /** What the machine's status says of a friend: a missing node if they are none yet. */
    static JsonNode friend(Machine machine, String name) {
        return machine.api("status")
                .get("friends")
                .valueStream()
                .filter(friend -> friend.get("name").asText().equals(name))
                .findFirst()
                .orElse(MissingNode.getInstance());
    }

    @AfterEach
    void removeNamespaces() {
        assertAll(namespaces.stream().map(namespace -> namespace::close));
    }
}
