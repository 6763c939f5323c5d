package angel.node.sharing;

import static org.assertj.core.api.Assertions.assertThat;

import angel.node.Erasures;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What an erasure says of files that a share's secret may still open. */
class EraseWarningTest extends Sharers {
    private List<String> warnings(String path) {
        return owner.api()
                .call(Erasures.PREVIEW, new Erasures.Request(path, null, null))
                .warnings();
    }

    @Test
    void whatHasBeenInAnOpenShareIsWarnedOfWhereverItIsNow() {
        friend("reader");
        List.of("/shared", "/shared/sub", "/private", "/box").forEach(owner::createFolder);
        List.of("/shared/stays", "/shared/moved", "/shared/sub/inner", "/private/own")
                .forEach(path -> put(owner, path, "x"));
        share(owner, "/shared", "reader");
        owner.move("/shared/moved", "/box/moved");
        owner.move("/shared/sub", "/sub");
        sync(owner);

        for (String path : List.of("/shared/stays", "/box/moved", "/box", "/sub/inner")) {
            assertThat(warnings(path)).as(path).anyMatch(text -> text.contains("whatever the threshold"));
        }
        assertThat(warnings("/private")).isEmpty();

        unshare(owner, "/shared");
        assertThat(warnings("/box/moved")).isEmpty();
    }
}
