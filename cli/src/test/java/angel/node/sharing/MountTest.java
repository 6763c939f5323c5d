package angel.node.sharing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.admin.HistoryRoutes;
import angel.base.Folders;
import angel.graph.tree.Batch;
import angel.graph.tree.Metadata;
import angel.graph.tree.Precondition;
import angel.graph.tree.Snapshot;
import angel.graph.tree.TreePath;
import angel.keys.secret.Phrase;
import angel.node.Erasures;
import angel.node.PolicyRoutes;
import angel.node.erasure.Resident;
import angel.shares.MountRoutes;
import angel.shares.ShareRoutes;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

class MountTest extends Sharers {
    @Test
    void aReaderSeesChangesWithNoCommandAndReadsWithTheOwnerOff() {
        Resident reader = acquaintance("reader");
        owner.createFolder("/Shared/below");
        put(owner, "/Shared/below/a", "one");
        put(owner, "/Shared/empty", "");
        put(owner, "/outside", "no");
        owner.write("/Shared/large", noise(5_000_000));
        assertThat(mount(reader, share(owner, "/Shared", "reader"), "/From/owner")
                        .state())
                .isEqualTo("current");

        put(owner, "/Shared/below/a", "two");
        delete(owner, "/Shared/empty");
        owner.move("/Shared", "/Renamed");
        put(owner, "/Renamed/new", "");
        pass(1);
        owner.stop();
        reader.stop();
        reader.start();

        assertThat(drive(reader))
                .containsOnlyKeys(
                        "/From",
                        "/From/owner",
                        "/From/owner/below",
                        "/From/owner/below/a",
                        "/From/owner/large",
                        "/From/owner/new")
                .containsEntry("/From/owner/below/a", "two");
        assertThat(read(reader, "/From/owner/large")).isEqualTo(noise(5_000_000));
    }

    @Test
    void aHostPassesChangesOnWhileTheOwnerIsOff() {
        Resident reader = acquaintance("reader");
        friend("host");
        mount(reader, share(owner, "/Shared", "reader"), "/In");
        owner.sync();
        reader.stop();
        put(owner, "/Shared/a", "while the reader was off");
        owner.sync();
        owner.stop();

        reader.start();
        pass(1);

        assertThat(drive(reader)).containsEntry("/In/a", "while the reader was off");
    }

    @Test
    void aReaderThatIsAlsoAHostKeepsNoSecondCopy() {
        Resident reader = friend("reader");
        owner.write("/Shared/large", noise(3_000_000));
        mount(reader, share(owner, "/Shared", "reader"), "/In");
        owner.sync();
        put(owner, "/Shared/small", "a new edition");
        owner.sync();
        sync(reader);
        owner.stop();

        assertThat(overview(reader).stored()).isLessThan(10_000);
        assertThat(read(reader, "/In/large")).isEqualTo(noise(3_000_000));
    }

    @Test
    void nothingInAMountCanBeChangedButAllCanBeCopiedOut() {
        Resident reader = acquaintance("reader");
        put(owner, "/Shared/a", "theirs");
        mount(reader, share(owner, "/Shared", "reader"), "/In");
        put(reader, "/own", "mine");

        for (ThrowingCallable change : List.<ThrowingCallable>of(
                () -> put(reader, "/In/a", "x"),
                () -> put(reader, "/In/deep/er", "x"),
                () -> reader.createFolder("/In/b"),
                () -> delete(reader, "/In/a"),
                () -> reader.move("/In/a", "/a"),
                () -> reader.move("/own", "/In/own"),
                () -> reader.erase("/In/a"),
                () -> reader.api().call(HistoryRoutes.HISTORY, new HistoryRoutes.Query("/In/a")),
                () -> reader.api().call(PolicyRoutes.POLICY, new PolicyRoutes.Request("/In", null, null, null, false)),
                () -> share(reader, "/In", "owner"))) {
            assertThatThrownBy(change).hasMessageContaining("/In is another owner's folder");
        }
        reader.tree().copy(TreePath.parse("/In"), TreePath.parse("/Copy"), false, true, Precondition.NONE);
        reader.move("/In", "/Moved");
        reader.api().call(MountRoutes.UNMOUNT, new MountRoutes.Unmount("/Moved"));

        assertThat(drive(reader)).isEqualTo(Map.of("/Copy", "/", "/Copy/a", "theirs", "/own", "mine"));
        assertThat(overview(reader).stored()).isZero();
    }

    @Test
    void mutualMountsEnd() {
        Resident other = friend("other");
        other.createFolder("/Shared");
        put(owner, "/Shared/a", "a");
        put(other, "/Shared/b", "b");
        mount(other, share(owner, "/Shared", "other"), "/Shared/owner");
        mount(owner, share(other, "/Shared", "owner"), "/Shared/other");
        pass(2);
        long revision = owner.status().revision();
        pass(5);

        assertThat(drive(owner))
                .containsOnlyKeys("/Shared", "/Shared/a", "/Shared/other", "/Shared/other/b", "/Shared/other/owner");
        assertThat(drive(other))
                .containsOnlyKeys("/Shared", "/Shared/b", "/Shared/owner", "/Shared/owner/a", "/Shared/owner/other");
        assertThat(owner.status().revision()).isEqualTo(revision);
    }

    @Test
    void sharesAndMountsSurviveRecoveriesOnBothSides() {
        Resident reader = neighbours.add("reader");
        Phrase phrase = reader.init();
        owner.befriend(reader);
        put(owner, "/Shared/a", "before");
        mount(reader, share(owner, "/Shared", "reader"), "/In");
        owner.sync();
        reader.sync();

        reader.stop();
        Resident newReader = neighbours.add("new-reader");
        newReader.recover(phrase, owner.source());
        pass(1);
        assertThat(drive(newReader)).containsEntry("/In/a", "before");

        owner.sync();
        owner.stop();
        Resident newOwner = neighbours.add("new-owner");
        newOwner.recover(ownersPhrase, newReader.source());
        put(newOwner, "/Shared/a", "after");
        pass(2);
        assertThat(drive(newReader)).containsEntry("/In/a", "after");
    }

    @Test
    void anErasureReachesAReaderThatWasAway() {
        Resident reader = acquaintance("reader");
        friend("host");
        owner.write("/Shared/secret", noise(300_000));
        put(owner, "/Shared/stays", "stays");
        mount(reader, share(owner, "/Shared", "reader"), "/In");
        assertThat(liveBytes(reader)).isGreaterThan(290_000);
        owner.sync();
        reader.stop();

        assertThat(owner.api()
                        .call(Erasures.ERASE, new Erasures.Request("/Shared/secret", null, null))
                        .warnings())
                .anyMatch(warning -> warning.contains("is shared with reader"));
        owner.sync();
        owner.stop();
        reader.start();
        pass(1);

        assertThat(drive(reader)).containsOnlyKeys("/In", "/In/stays");
        assertThat(liveBytes(reader)).isLessThan(2_000);
    }

    @Test
    void unsharingEndsOneFriendsAccessAndTheOldLinkOpensNothingAgain() {
        Resident reader = acquaintance("reader");
        Resident other = acquaintance("other");
        put(owner, "/Shared/a", "a");
        String link = share(owner, "/Shared", "reader");
        mount(reader, link, "/In");
        mount(other, share(owner, "/Shared", "other"), "/In");
        assertThatThrownBy(() -> mount(other, link, "/Again")).hasMessageContaining("shared with someone else");

        owner.api().call(ShareRoutes.UNSHARE, new ShareRoutes.Request("/Shared", "reader", false, null));
        put(owner, "/Shared/b", "b");
        pass(2);

        assertThat(drive(other)).containsOnlyKeys("/In", "/In/a", "/In/b");
        assertThat(drive(reader)).containsOnlyKeys("/In");
        assertThat(liveBytes(reader)).isZero();
        assertThat(reader.status().warnings()).anyMatch(warning -> warning.contains("no longer shared"));
        String newLink = share(owner, "/Shared", "reader");
        assertThatThrownBy(() -> mount(reader, link, "/Again")).hasMessageContaining("no longer shares");
        assertThat(drive(reader)).containsOnlyKeys("/In");
        mount(reader, newLink, "/In");
        assertThat(drive(reader)).containsOnlyKeys("/In", "/In/a", "/In/b");
    }

    @Test
    void aFolderOverTheLimitIsRefusedWithTheRemedyAndComesOnceThatIsRaised() {
        Resident reader = acquaintance("reader");
        // It takes next to nothing while it is compressed.
        owner.write("/Shared/zeros", new byte[3_000_000]);
        reader.set("share.limit", "1M");

        assertThat(mount(reader, share(owner, "/Shared", "reader"), "/In").trouble())
                .contains("share.limit");
        assertThatThrownBy(() -> drive(reader)).hasMessageContaining("has not arrived");

        reader.set("share.limit", "10M");
        pass(1);
        assertThat(read(reader, "/In/zeros")).hasSize(3_000_000);
        assertThat(reader.status().warnings()).noneMatch(warning -> warning.contains("share.limit"));
    }

    @Test
    void aLargeFolderIsListedInOrderAndOneChangeRewritesAFewPages() {
        Resident reader = acquaintance("reader");
        try (Batch batch = owner.tree().batch()) {
            IntStream.range(0, 3000).forEach(at -> batch.createFolder(TreePath.parse("/Shared/é" + at), Metadata.NONE));
            assertThat(batch.commit()).isEmpty();
        }
        mount(reader, share(owner, "/Shared", "reader"), "/In");
        long before = overview(owner).stored();

        put(owner, "/Shared/é1500/new", "x");
        owner.tree().endEpoch();
        owner.node().tickOnly("editions");

        assertThat(overview(owner).stored() - before).isPositive().isLessThan(before / 8);
        sync(reader);
        assertThat(drive(reader)).hasSize(3002);
        assertThat(read(reader, "/In/e\u03011500/new")).asString().isEqualTo("x");
    }

    @Test
    void damageAtTheReaderAndAtTheOwnerIsMended() {
        Resident reader = acquaintance("reader");
        owner.write("/Shared/a", noise(100_000));
        mount(reader, share(owner, "/Shared", "reader"), "/In");
        for (Resident node : List.of(owner, reader)) {
            node.stop();
            Folders.delete(node.home.resolve("store/shared/packs"));
            node.start();
        }
        pass(3);
        owner.stop();

        assertThat(read(reader, "/In/a")).isEqualTo(noise(100_000));
    }

    @Test
    void aFileThatIsBeingReadOutlastsItsReplacement() throws IOException {
        Resident reader = acquaintance("reader");
        owner.write("/Shared/a", noise(5_000_000));
        mount(reader, share(owner, "/Shared", "reader"), "/In");
        try (Snapshot view = reader.tree().view();
                InputStream in = view.open(view.find(TreePath.parse("/In/a")).orElseThrow(), 0)) {
            in.skipNBytes(10);
            put(owner, "/Shared/a", "short");
            sync(owner);
            owner.stop();
            sync(reader);

            assertThat(in.readAllBytes()).hasSize(5_000_000 - 10);
        }
        pass(15);
        assertThat(liveBytes(reader)).isLessThan(2_000);
    }
}
