package angel.maintainer;

import static org.assertj.core.api.Assertions.assertThat;

import angel.graph.clone.GraphObject;
import angel.graph.clone.ObjectKind;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** An owner, and two hosts who are strangers to each other. */
abstract class Friendships {
    static final long PLENTY = 1L << 40;

    @TempDir
    Path folder;

    Network network;
    Network.Node a;
    Network.Node b;
    Network.Node c;

    @BeforeEach
    void open() {
        network = new Network(folder);
    }

    void pair() {
        a = network.add("a");
        b = network.add("b");
        c = network.add("c");
        a.befriend(b, PLENTY);
        a.befriend(c, PLENTY);
        for (int n = 0; n < 40; n++) {
            a.t.put("/" + n, a.t.noise(20_000));
        }
    }

    void settle() {
        pair();
        network.run(Duration.ofSeconds(20));
        assertThat(a.trusts(b) && a.trusts(c)).isTrue();
    }

    @AfterEach
    void close() {
        network.close();
    }

    List<GraphObject> blocks() {
        List<GraphObject> blocks = new ArrayList<>();
        a.t.own()
                .inventory(a.t.own().newest().orElseThrow().root())
                .orElseThrow()
                .forEach(ref -> {
                    if (ref.kind() == ObjectKind.DATA) {
                        blocks.add(a.t.own().read(ref.id()).orElseThrow());
                    }
                });
        return blocks;
    }
}
