package angel.node.spread;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.admin.FriendRoutes;
import angel.base.Folders;
import angel.base.LocalDisk;
import angel.node.Origin;
import angel.node.RecoveryTrial;
import angel.node.erasure.Resident;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Recoveries for which no one source is enough. */
class SeveralSourcesTest extends Circles {
    /** The host is gone afterwards. */
    private Origin export(Resident host) {
        Path export = folder.resolve("export-" + host.home.getFileName());
        host.api().call(FriendRoutes.EXPORT, new FriendRoutes.Export("owner", export.toString()));
        host.stop();
        return new Origin.Folder(export);
    }

    private RecoveryTrial.Result trial(Origin source) {
        return RecoveryTrial.run(phrase, source, owner.surroundings());
    }

    private void settle() {
        owner.sync();
        pass(2);
        owner.sync();
    }

    private void fillUnderAThreshold() {
        addHosts(2);
        owner.set("escrow.threshold", "2");
        write("/f", 5000);
        settle();
    }

    @Test
    void twoExportsMeetAThresholdOfTwo() {
        fillUnderAThreshold();
        Origin first = export(hosts.get(0));
        Origin both = new Origin.Several(List.of(first, export(hosts.get(1))));

        assertThatThrownBy(() -> trial(first)).hasMessageContaining("shares of 2 hosts");
        assertThat(trial(both).works()).isTrue();
        assertThat(recover(both).lost()).isEmpty();
        assertAllRead();
    }

    @Test
    void oneSourceAloneBorrowsOnlySharesAndSaysSo() {
        fillUnderAThreshold();
        Origin only = new Origin.Only(export(hosts.get(0)));

        assertThat(recover(only).warnings().toString()).contains("key shares of other hosts");
        assertAllRead();
    }

    @Test
    void twoExportsJoinTheirFragments() {
        addHosts(3);
        policy("/", "2/3");
        write("/f", 2_500_000);
        settle();
        hosts.get(2).stop();
        Origin first = export(hosts.get(0));
        Origin both = new Origin.Several(List.of(first, export(hosts.get(1))));

        assertThat(trial(first).works()).isFalse();
        assertThat(trial(both).works()).isTrue();
        assertThat(recover(both).lost()).isEmpty();
        assertAllRead();
    }

    @Test
    void aTrialReadsTheOtherTargetsTooUnlessToldNotTo() {
        List.of("a", "b", "c").forEach(name -> addTarget(name, disk(name)));
        policy("/", "2/3");
        write("/f", 2_500_000);
        settle();
        Folders.delete(folder.resolve("c"));
        Origin first = new Origin.Folder(folder.resolve("a"));

        RecoveryTrial.Result trial = trial(first);

        assertThat(trial.works()).isTrue();
        assertThat(trial.preview().hosts()).containsExactly("a", "b");
        assertThat(trial.preview().unreached()).containsExactly("c");
        assertThat(trial(new Origin.Only(first)).works()).isFalse();
    }

    @Test
    void theNewestOfAMixWinsAndAFriendWhoIsOffDoesNotMatter() {
        addHosts(2);
        addTarget("usb", disk("usb"));
        write("/old", 100);
        owner.sync();
        Origin export = export(hosts.get(0));
        hosts.get(1).stop();
        write("/new", 200);
        trySync();
        new LocalDisk().rename(folder.resolve("usb"), folder.resolve("moved"));

        recover(new Origin.Several(List.of(hosts.get(1).source(), export, new Origin.Folder(folder.resolve("moved")))));

        assertAllRead();
    }

    @Test
    void aMistypedFolderIsRefused() {
        addHosts(1);
        owner.sync();

        assertThatThrownBy(() -> trial(
                        new Origin.Several(List.of(hosts.get(0).source(), new Origin.Folder(folder.resolve("typo"))))))
                .hasMessageContaining("There is no folder");
    }
}
