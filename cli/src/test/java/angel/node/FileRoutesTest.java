package angel.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.admin.FileRoutes;
import angel.admin.Route;
import angel.keys.secret.Phrase;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FileRoutesTest extends WithServedNode {

    private List<FileRoutes.Line> list(String path, String at, String contains, boolean deleted) {
        List<FileRoutes.Line> lines = new ArrayList<>();
        String from = null;
        do {
            FileRoutes.Listing page =
                    node.api().call(FileRoutes.LIST, new FileRoutes.Query(path, at, from, contains, deleted));
            assertThat(page.entries()).hasSizeLessThanOrEqualTo(200);
            lines.addAll(page.entries());
            from = page.next();
        } while (from != null);
        return lines;
    }

    private String pass() {
        node.clock.advance(Duration.ofSeconds(5));
        String time = node.clock.instant().toString();
        node.clock.advance(Duration.ofSeconds(5));
        return time;
    }

    @Test
    void pagesOfAFolderLeaveNoNameOutNowThenOrAmongTheDeleted() {
        List<String> names = IntStream.range(1000, 1420).mapToObj(n -> "É" + n).toList();
        names.parallelStream().forEach(name -> node.put("/d/" + name, new byte[1]));
        String then = pass();
        names.subList(0, 210).parallelStream()
                .forEach(name -> node.api().call(FileRoutes.DELETE, new FileRoutes.Place("/d/" + name, null)));

        assertThat(list("/d", null, null, false)).map(FileRoutes.Line::name).isEqualTo(names.subList(210, 420));
        assertThat(list("/d", null, null, true)).map(FileRoutes.Line::name).isEqualTo(names.subList(0, 210));
        assertThat(list("/d", then, null, false)).map(FileRoutes.Line::name).isEqualTo(names);
        assertThat(list("/d", then, "e\u0301141", false)).hasSize(10);
    }

    @Test
    void whatIsRestoredReplacesNoFolder() {
        node.put("/d/old", new byte[1]);
        String then = pass();
        node.api().call(FileRoutes.DELETE, new FileRoutes.Place("/d", null));
        String seen = list("/", null, null, true).get(0).lastSeen();
        pass();

        assertThat(node.api()
                        .call(FileRoutes.BRING_BACK, new FileRoutes.Place("/d/old", seen))
                        .path())
                .isEqualTo("/d/old");
        node.put("/d/new", new byte[1]);
        assertThat(node.api()
                        .call(FileRoutes.BRING_BACK, new FileRoutes.Place("/d", then))
                        .path())
                .isEqualTo("/d (restored)");

        assertThat(list("/d", null, null, false)).map(FileRoutes.Line::name).containsExactly("new", "old");
        assertThat(list("/d (restored)", null, null, false))
                .map(FileRoutes.Line::name)
                .containsExactly("old");
        assertThat(list("/", null, null, true)).isEmpty();
    }

    @Test
    void aRecoveryTakesThePlaceOnlyOfANodeWithNothingToLose() {
        String owner = node.api().call(Route.STATUS).owner();
        Service.Recover request = new Service.Recover(
                String.join(" ", Phrase.random(new Random(1)).words()),
                folder.resolve("missing").toString(),
                null,
                null,
                null,
                null,
                null);

        assertThatThrownBy(() -> node.api().call(Service.RECOVER, request)).hasMessageContaining("There is no folder");
        assertThat(node.api().call(Route.STATUS).owner()).isEqualTo(owner);
        node.put("/f", new byte[1]);
        node.api().call(FileRoutes.DELETE, new FileRoutes.Place("/f", null));
        assertThatThrownBy(() -> node.api().call(Service.RECOVER, request)).hasMessageContaining("in use already");
    }
}
