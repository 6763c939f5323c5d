package angel.node.spread;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.admin.ErasureStatus;
import angel.admin.FriendRoutes;
import angel.admin.FriendStatus;
import angel.admin.Status;
import angel.base.Folders;
import angel.base.LocalDisk;
import angel.graph.tree.Precondition;
import angel.graph.tree.Retention;
import angel.graph.tree.TreePath;
import angel.node.Home;
import angel.node.Origin;
import angel.node.Recovery;
import angel.node.Upkeep;
import angel.node.erasure.Resident;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A recovery from a disk that has lain in a drawer, while a friend has gone on. */
class RecoverySourceTest extends Circles {
    private Path drawer;
    private Map<Path, String> before;

    @BeforeEach
    void putTheDiskAway() {
        addHosts(1);
        addTarget("usb", disk("usb"));
        write("/thesis", 40_000);
        write("/notes", 300);
        owner.sync();
        drawer = folder.resolve("drawer");
        new LocalDisk().rename(folder.resolve("usb"), drawer);
        before = Folders.digests(drawer);
    }

    private void live() {
        trySync();
        pass(3);
        trySync();
    }

    private void erase(String path) {
        owner.erase(path);
        trySync();
    }

    @Test
    void itStopsAtAnErasureOfWhatOnlyTheDiskHas() {
        erase("/");
        Resident old = owner;

        assertThatThrownBy(() -> recover(new Origin.Folder(drawer))).hasMessageContaining("--only");

        assertThat(Folders.digests(drawer)).isEqualTo(before);
        assertThat(Folders.files(owner.home)).isEmpty();
        owner = old;
        owner.start();
        trySync();
        assertThat(owner.status().readOnly()).isFalse();
    }

    @Test
    void aDiskWithHistoryThatFriendsHaveDroppedIsLeftAsItIs() {
        owner.tree().delete(TreePath.parse("/thesis"), Precondition.NONE);
        files.remove("/thesis");
        neighbours.clock.advance(Duration.ofDays(2));
        Duration hour = Duration.ofHours(1);
        owner.tree().thin(new Retention(hour, hour, hour, hour), neighbours.clock.instant(), () -> true);
        trySync();

        Recovery.Result result = recover(new Origin.Folder(drawer));
        live();

        assertThat(Folders.digests(drawer)).isEqualTo(before);
        assertThat(result.warnings().toString()).contains("1 version", "--only", "angel target add");
        assertThat(owner.status().friends()).extracting(FriendStatus::name).containsExactly("host0");
        assertAllRead();
    }

    @Test
    void aDiskThatIsOnlyBehindBecomesATargetAgain() {
        write("/thesis", 41_000);
        write("/secret", 500);
        erase("/secret");
        files.remove("/secret");

        assertThat(recover(new Origin.Folder(drawer)).warnings()).isEmpty();
        owner.sync();

        assertThat(owner.status().friends()).hasSize(2).allMatch(FriendStatus::complete);
        assertThat(owner.status().state()).isEqualTo(Status.State.SAFE);
        assertAllRead();
    }

    @Test
    void aBranchThatOnlyTheDiskHasIsMerged() {
        hosts.get(0).stop();
        new LocalDisk().rename(drawer, folder.resolve("usb"));
        write("/on the disk alone", 700);
        trySync();
        new LocalDisk().rename(folder.resolve("usb"), drawer);
        hosts.get(0).start();
        recover(hosts.get(0).source());
        write("/at the friend alone", 800);
        trySync();

        recover(new Origin.Folder(drawer));
        live();

        assertAllRead();
    }

    @Test
    void anAcceptedErasureLeavesAnExportAsItIs() {
        Path export = folder.resolve("export");
        hosts.get(0).api().call(FriendRoutes.EXPORT, new FriendRoutes.Export("owner", export.toString()));
        Map<Path, String> exported = Folders.digests(export);
        erase("/thesis");

        assertThat(recoverAcceptingErasures(new Origin.Folder(export)).files()).isOne();
        live();

        assertThat(Folders.digests(export)).isEqualTo(exported);
    }

    @Test
    void anAcceptedErasureReachesTheDisk() {
        erase("/thesis");

        assertThat(recoverAcceptingErasures(new Origin.Folder(drawer)).files()).isOne();
        live();

        assertThat(owner.status().friends()).hasSize(2);
        assertThat(owner.erasures()).singleElement().matches(ErasureStatus::isFinal);
    }

    @Test
    void itStopsAtAnErasureThatAFriendHasNotHeardOf() {
        addHosts(1);
        trySync();
        hosts.get(1).stop();
        erase("/thesis");
        hosts.get(1).start();

        assertThatThrownBy(() -> recover(hosts.get(1).source())).hasMessageContainingAll("--only", "--accept-erasures");
    }

    @Test
    void onlyTheDiskRescuesErasedFilesAndFriendsTakeThemAgain() {
        erase("/");

        Recovery.Result result = recover(new Origin.Only(new Origin.Folder(drawer)));
        // Back where the tree says that it is.
        new LocalDisk().rename(drawer, folder.resolve("usb"));
        live();
        new LocalDisk().rename(folder.resolve("usb"), drawer);

        assertThat(result.files()).isEqualTo(2);
        assertThat(result.lost()).isEmpty();
        assertThat(result.warnings().toString()).contains("Erasures that are cancelled: 1");
        assertThat(Folders.digests(drawer)).isEqualTo(before);
        assertAllRead();
        recover(hosts.get(0).source());
        live();
        assertAllRead();
    }

    @Test
    void rescuedFilesOutliveAFriendWhoReturnsWithTheErasureAndAMerge() {
        erase("/thesis");
        write("/later", 900);
        trySync();
        hosts.get(0).stop();
        recover(new Origin.Only(new Origin.Folder(drawer)));
        live();

        hosts.get(0).start();
        live();
        assertThat(owner.status().warnings().toString()).contains("angel merge");
        owner.api().call(Upkeep.MERGE, new Upkeep.Merge(String.join(" ", phrase.words())));
        live();

        assertAllRead();
        assertThat(Folders.digests(drawer)).isEqualTo(before);
        recover(hosts.get(0).source());
        assertAllRead();
    }

    @Test
    void onlyOneFriendTakesThatFriendsStateAndLeavesItThere() {
        addHosts(1);
        trySync();
        hosts.get(1).stop();
        owner.write("/later", new byte[10]);
        trySync();
        owner.stop();
        hosts.get(1).start();
        Map<Path, String> held = Folders.digests(packs(hosts.get(1).home));

        assertThat(recover(new Origin.Only(hosts.get(1).source())).files()).isEqualTo(2);
        live();

        assertThat(Folders.digests(packs(hosts.get(1).home))).isEqualTo(held);
        assertAllRead();
    }

    private Recovery.Result recoverAcceptingErasures(Origin source) {
        owner.stop();
        owner = neighbours.add("next");
        Recovery.Result result = new Recovery(
                        new Home(owner.home, owner.disk), phrase, source, owner.surroundings(), bytes -> {})
                .run(preview -> assertThat(preview.erasures()).hasSize(1));
        owner.start();
        return result;
    }

    @Test
    void itStopsAtAnErasureOfWhatOnlyAPluggedInTargetHasAndNamesThat() {
        erase("/");
        owner.stop();
        Path usb = folder.resolve("usb");
        new LocalDisk().rename(drawer, usb);
        Map<Path, String> pluggedIn = Folders.digests(usb);

        assertThatThrownBy(() -> recover(hosts.get(0).source())).hasMessageContainingAll(usb + " has files", "--only");

        assertThat(Folders.digests(usb)).isEqualTo(pluggedIn);
    }

    @Test
    void aRecoveryFromAFriendTakesTheNewerRevisionOfAPluggedInTarget() {
        new LocalDisk().rename(drawer, folder.resolve("usb"));
        hosts.get(0).stop();
        write("/newest", 500);
        trySync();
        owner.stop();
        hosts.get(0).start();

        Recovery.Result result = recover(hosts.get(0).source());

        assertThat(result.files()).isEqualTo(3);
        assertThat(result.unreached()).isEmpty();
        assertAllRead();
    }
}
