package angel.node.sharing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import angel.base.DiskFile;
import angel.node.erasure.Resident;
import angel.shares.MountRoutes;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MirrorTest extends Sharers {
    private static final List<Integer> SIZES = List.of(20_000, 30_000, 40_000, 50_000, 2_200_000);

    private String publishFiles(Resident from, int copies) {
        SIZES.forEach(size -> from.write("/Shared/" + size, noise(size)));
        put(from, "/Shared/small", "below the minimum");
        return publish(from, "/Shared", copies);
    }

    private List<Resident> mirrors(String name, int count, String link) {
        List<Resident> mirrors =
                IntStream.range(0, count).mapToObj(at -> stranger(name + at)).toList();
        mirrors.forEach(node -> mirror(node, link, false));
        return mirrors;
    }

    private static long kept(List<Resident> mirrors) {
        return mirrors.stream()
                .mapToLong(
                        node -> SIZES.size() - overview(node).mirrors().get(0).leftFiles())
                .sum();
    }

    private void assertANewcomerReadsAll(String name, Resident via) {
        Resident reader = stranger(name);
        assertThat(mount(reader, overview(via).mirrors().get(0).link(), "/In").state())
                .isEqualTo("current");
        SIZES.forEach(size -> assertThat(read(reader, "/In/" + size)).isEqualTo(noise(size)));
        reader.stop();
    }

    @Test
    void mirrorsThinThemselvesOutWithTheOwnerGoneAndFillUpAgainWhenAKeeperGoes() {
        String link = publishFiles(owner, 2);
        assertThat(overview(owner).stored())
                .as("the owner keeps no second copy")
                .isLessThan(5_000);
        List<Resident> mirrors = mirrors("mirror", 5, link);
        owner.stop();
        pass(3);

        assertThat(kept(mirrors)).isEqualTo(2L * SIZES.size());
        long size = SIZES.stream().mapToLong(each -> each).sum();
        assertThat(mirrors.stream().mapToLong(Sharers::liveBytes).sum())
                .isBetween(2 * size * 99 / 100, 2 * size * 11 / 10);
        assertThat(mirrors.stream()
                        .mapToLong(node -> overview(node).reclaimed())
                        .sum())
                .isBetween(3 * size, 3 * size * 11 / 10);
        assertANewcomerReadsAll("first", mirrors.get(0));

        Resident gone = Collections.max(mirrors, Comparator.comparingLong(Sharers::liveBytes));
        List<Resident> rest =
                mirrors.stream().filter(node -> !node.equals(gone)).toList();
        mirrors.forEach(Resident::stop);
        rest.forEach(Resident::start);
        neighbours.run(20, Duration.ofHours(3));
        pass(5);

        assertThat(kept(rest)).isEqualTo(2L * SIZES.size());
        assertANewcomerReadsAll("second", rest.get(0));
    }

    @Test
    void pinnedAndMountedCopiesStayAndCount() {
        String link = publishFiles(owner, 2);
        List<Resident> mirrors = mirrors("mirror", 4, link);
        mirror(mirrors.get(0), link, true);
        assertThat(mirrors.get(0)
                        .api()
                        .call(MountRoutes.MIRROR, new MountRoutes.Mirror(link, null))
                        .pinned())
                .isTrue();
        mount(mirrors.get(1), link, "/In");
        pass(3);

        assertThat(mirrors).map(node -> kept(List.of(node))).containsExactly(5L, 5L, 0L, 0L);

        mirror(mirrors.get(2), link, true);
        assertThat(kept(mirrors)).isEqualTo(15);
    }

    @Test
    void aKeeperWhoseCopyHasRottedDoesNotCount() {
        String link = publishFiles(owner, 1);
        Resident rotten = stranger("rotten");
        mirror(rotten, link, true);
        Resident sound = mirrors("sound", 1, link).get(0);
        owner.stop();
        Path pack = rotten.disk.list(rotten.home.resolve("store/shared/packs")).get(0);
        try (DiskFile file = rotten.disk.open(pack)) {
            file.write(file.size() / 2, new byte[100]);
        }

        sync(rotten);
        sync(sound);
        assertThat(kept(List.of(sound))).isOne();
        sync(rotten);
        // The audit has shown it the damage, which it has mended from the copy that stayed.
        sound.stop();
        assertANewcomerReadsAll("reader", rotten);
    }

    @Test
    void strangersAreNoKeepersIfTheUserSaysSo() {
        String link = publishFiles(owner, 1);
        mirror(stranger("pinned"), link, true);
        Resident wary = stranger("wary");
        wary.set("mirror.strangers", "off");
        mirror(wary, link, false);
        pass(2);
        assertThat(kept(List.of(wary))).isEqualTo(SIZES.size());

        wary.set("mirror.strangers", "on");
        pass(2);
        assertThat(kept(List.of(wary))).isZero();
    }

    @Test
    void equalFilesOfDifferentOwnersCountAsOneAndOutlastOneOwnersErasure() {
        Resident second = stranger("second");
        second.createFolder("/Shared");
        Resident keeper = stranger("keeper");
        mirror(keeper, publishFiles(owner, 1), true);
        Resident leaver = mirrors("leaver", 1, publishFiles(second, 1)).get(0);
        second.stop();
        leaver.befriend(keeper);
        pass(3);
        assertThat(kept(List.of(leaver))).isZero();
        assertANewcomerReadsAll("first", leaver);

        owner.erase("/Shared");
        pass(2);
        assertThat(overview(keeper).mirrors().get(0).state()).isEqualTo("withdrawn");
        assertThat(overview(keeper).promisedFiles()).isEqualTo(SIZES.size());
        neighbours.run(24, Duration.ofHours(3));
        assertThat(kept(List.of(leaver))).isEqualTo(SIZES.size());

        neighbours.run(4, Duration.ofDays(10));
        assertThat(liveBytes(keeper)).isZero();
        assertANewcomerReadsAll("later", leaver);
    }

    @Test
    void anErasureAndAWithdrawalPassFromMirrorToMirror() {
        String link = publishFiles(owner, 3);
        List<Resident> mirrors = mirrors("mirror", 2, link);
        Resident late = mirrors.get(1);
        pass(1);
        late.stop();
        owner.erase("/Shared/2200000");
        pass(1);
        owner.stop();
        late.start();
        pass(1);
        assertThat(mirrors).allSatisfy(node -> assertThat(liveBytes(node)).isBetween(130_000L, 160_000L));

        late.stop();
        owner.start();
        unshare(owner, "/Shared");
        owner.stop();
        late.start();
        pass(1);
        assertThat(mirrors).allSatisfy(node -> assertThat(liveBytes(node)).isZero());
    }

    @Test
    void aMirrorKeepsTheLastWholeEditionIfTheOwnerGoesHalfwayThroughTheNext() {
        String link = publishFiles(owner, 3);
        Resident node = mirrors("mirror", 1, link).get(0);
        node.stop();
        owner.write("/Shared/20000", noise(77_777));
        owner.tree().endEpoch();
        owner.node().tickOnly("editions");
        // The owner can now give the edition and its pages, but not that file.
        owner.write("/Shared/20000", noise(88_888));
        owner.tree().endEpoch();
        node.start();
        sync(node);
        owner.stop();

        assertThat(overview(node).mirrors().get(0).state()).isEqualTo("fetching");
        Resident reader = stranger("reader");
        mount(reader, overview(node).mirrors().get(0).link(), "/In");
        node.stop();
        assertThat(read(reader, "/In/20000")).isEqualTo(noise(20_000));
    }

    @Test
    void aMirrorThatStopsKeepsWhatItHasPromisedUnlessForced() {
        String link = publishFiles(owner, 1);
        Resident keeper = stranger("keeper");
        mirror(keeper, link, true);
        mirrors("leaver", 1, link);
        pass(2);

        keeper.api().call(MountRoutes.UNMIRROR, new MountRoutes.Unmirror(link, false));
        assertThat(overview(keeper).promisedFiles()).isEqualTo(SIZES.size());
        assertThat(liveBytes(keeper)).isGreaterThan(2_300_000);

        keeper.api().call(MountRoutes.UNMIRROR, new MountRoutes.Unmirror(link, true));
        assertThat(liveBytes(keeper)).isZero();
    }

    private static void rotTheFoldersPage(Resident node) {
        Path pack = node.disk.list(node.home.resolve("store/shared/packs")).get(0);
        int firstPage = new String(node.disk.readAll(pack), ISO_8859_1).indexOf("ANG\1", 1);
        try (DiskFile file = node.disk.open(pack)) {
            file.write(firstPage + 200, new byte[20]);
        }
    }

    @Test
    void aDamagedPageCostsNothingThatLiesBelowItWhileAnotherFolderIsStillFreed() {
        Resident other = stranger("other");
        other.createFolder("/Shared");
        other.write("/Shared/a", noise(500_000));
        String link = publishFiles(owner, 3);
        Resident node = mirrors("mirror", 1, link).get(0);
        mirror(node, publish(other, "/Shared", 3), false);
        owner.stop();
        node.stop();
        rotTheFoldersPage(node);

        node.start();
        unshare(other, "/Shared");
        neighbours.run(30, Duration.ofMinutes(10));
        assertThat(liveBytes(node)).isBetween(2_300_000L, 2_450_000L);

        owner.start();
        pass(3);
        owner.stop();
        assertANewcomerReadsAll("reader", node);
    }

    @Test
    void aFolderThatOutgrowsTheLimitLosesOnlyWhatIsErased() {
        String link = publishFiles(owner, 3);
        Resident node = mirrors("mirror", 1, link).get(0);
        node.set("share.limit", "3M");

        owner.write("/Shared/more", noise(2_000_000));
        owner.erase("/Shared/50000");
        pass(2);

        assertThat(overview(node).mirrors().get(0).trouble()).contains("share.limit");
        assertThat(liveBytes(node)).isBetween(2_280_000L, 2_330_000L);
    }

    @Test
    void aKeeperThatHandsAFileOnPassesOnItsPromiseToAnotherOwnersMirror() {
        Resident second = stranger("second");
        second.createFolder("/Shared");
        String link = publishFiles(owner, 1);
        Resident first = stranger("first");
        mirror(first, link, true);
        Resident leaver = mirrors("leaver", 1, publishFiles(second, 1)).get(0);
        second.stop();
        leaver.befriend(first);
        pass(2);
        assertThat(kept(List.of(leaver))).isZero();
        leaver.stop();
        Resident last = stranger("last");
        mirror(last, link, true);
        mirror(first, link, false);
        neighbours.run(10, Duration.ofHours(2));
        assertThat(kept(List.of(first))).isZero();

        unshare(owner, "/Shared");
        last.api().call(MountRoutes.UNMIRROR, new MountRoutes.Unmirror(link, false));

        assertThat(overview(last).promisedFiles()).isEqualTo(SIZES.size());
        assertThat(liveBytes(last)).isGreaterThan(2_300_000);
    }
}
