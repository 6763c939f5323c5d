package angel.node.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import angel.admin.ErasureStatus;
import angel.admin.FriendStatus;
import angel.admin.Route;
import angel.admin.Status;
import angel.base.Failure;
import angel.graph.tree.Precondition;
import angel.graph.tree.TreePath;
import angel.node.SettingRoutes;
import angel.node.Upkeep;
import angel.node.faults.Pair.Role;
import angel.shares.MountRoutes;
import angel.shares.Overview;
import angel.shares.ShareRoutes;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Any one file of a home may be cut short, zeroed or gone. */
class DamagedHomeTest {
    private static final Map<String, UnaryOperator<byte[]>> DAMAGE = new TreeMap<>(Map.of(
            "cut in half", bytes -> Arrays.copyOf(bytes, bytes.length / 2),
            "zeroed", bytes -> new byte[bytes.length],
            "missing", bytes -> null));

    /** A home with every kind of file that two friends come to have. */
    private static Pair livedIn() {
        Pair pair = new Pair(1);
        pair.write("/secret", 500);
        pair.tree().createFolder(TreePath.parse("/shared"), Precondition.NONE);
        pair.write("/shared/small", 1000);
        pair.write("/large", 70_000);
        pair.api(Role.OWNER).call(SettingRoutes.CONFIG, new SettingRoutes.Query("history.all", "30d"));
        for (String with : Arrays.asList("HOST", null)) {
            String link = pair.api(Role.OWNER)
                    .call(ShareRoutes.SHARE, new ShareRoutes.Request("/shared", with, with == null, null))
                    .link();
            pair.api(Role.HOST).call(MountRoutes.MOUNT, new MountRoutes.Mount(link, "/from-" + with));
        }
        pair.erase("/secret");
        pair.sync();
        pair.pass(3, Duration.ofSeconds(20));
        pair.api(Role.HOST).call(Route.SYNC);
        assertThat(pair.sync()).isTrue();
        return pair;
    }

    @ParameterizedTest
    @EnumSource
    void theNodeMendsItOrSaysWhatToDo(Role victim) {
        Pair base = livedIn();
        Map<String, String> refusals = new TreeMap<>();
        assertThat(base.disks.get(victim).files()).hasSizeGreaterThan(15);
        for (Path file : base.disks.get(victim).files()) {
            DAMAGE.forEach((how, damage) -> {
                Pair pair = new Pair(base, victim, FragileDisk.Cut.ALL_KEPT, 1);
                damage(pair.disks.get(victim), file, damage);
                pair.start(victim == Role.OWNER ? Role.HOST : Role.OWNER);
                String what = Pair.HOME.relativize(file) + " " + how;
                try {
                    pair.start(victim);
                } catch (Failure e) {
                    refusals.put(what, e.getMessage());
                    return;
                }
                assertThatCode(() -> assertAllIsWell(pair)).as(what).doesNotThrowAnyException();
            });
        }
        assertThat(refusals).allSatisfy((what, message) -> {
            assertThat(what).matches("keys/(node|epoch) .*");
            assertThat(message).contains("angel recover");
        });
    }

    @Test
    void aDamagedListOfFriendsComesBackAndTheStatusSaysSoUntilTheOwnerHasSeenIt() {
        Pair pair = new Pair(1);
        pair.sync();
        pair.stop(Role.OWNER);
        pair.disks.get(Role.OWNER).overwrite(Pair.HOME.resolve("friends.json"), new byte[0]);

        pair.start(Role.OWNER);
        pair.stop(Role.OWNER);
        pair.start(Role.OWNER);

        assertThat(status(pair).friends()).map(FriendStatus::name).containsExactly("HOST");
        assertThat(status(pair).warnings()).anyMatch(warning -> warning.startsWith("friends.json was damaged"));
        pair.disks.get(Role.OWNER).delete(Pair.HOME.resolve("friends.json.damaged"));
        assertThat(status(pair).warnings()).noneMatch(warning -> warning.contains("damaged"));
    }

    @Test
    void aReplacedMachineWhoseRecordIsDamagedStartsReadOnly() {
        Pair pair = new Pair(1);
        pair.write("/file", 5);
        pair.stop(Role.OWNER);
        pair.disks.get(Role.OWNER).replace(Pair.HOME.resolve("replaced.json"), new byte[] {'{'});

        pair.start(Role.OWNER);

        assertThat(status(pair).readOnly()).isTrue();
        assertThat(status(pair).warnings()).anyMatch(warning -> warning.contains("angel unsent"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"cut in half", "zeroed", "missing"})
    void anErasureWhoseOrderIsDamagedBeforeAnyHostHasItBecomesFinal(String how) {
        Pair pair = erasedWhileTheHostIsAway(how, "store/orders");

        assertThat(pair.sync()).isTrue();

        assertThat(status(pair).erasures()).singleElement().matches(ErasureStatus::isFinal);
        pair.pass(1, Duration.ofSeconds(20));
        assertThat(pair.disks.get(Role.OWNER).list(Pair.HOME.resolve("store/order-copies")))
                .isEmpty();
    }

    @Test
    void withItsCopyDamagedTooTheStatusBlamesThisMachine() {
        Pair pair = erasedWhileTheHostIsAway("zeroed", "store/orders", "store/order-copies");

        pair.sync();

        assertThat(status(pair).erasures()).singleElement().matches(erasure -> !erasure.isFinal());
        assertThat(status(pair).warnings()).anyMatch(warning -> warning.contains("was damaged on this machine"));
    }

    private static Pair erasedWhileTheHostIsAway(String how, String... damagedFolders) {
        Pair pair = new Pair(1);
        pair.write("/secret", 500);
        assertThat(pair.sync()).isTrue();
        pair.stop(Role.HOST);
        pair.erase("/secret");
        pair.stop(Role.OWNER);
        FragileDisk disk = pair.disks.get(Role.OWNER);
        for (String folder : damagedFolders) {
            List<Path> files = disk.files().stream()
                    .filter(file -> file.startsWith(Pair.HOME.resolve(folder)))
                    .toList();
            assertThat(files).hasSize(1);
            damage(disk, files.get(0), DAMAGE.get(how));
        }
        pair.start(Role.HOST);
        pair.start(Role.OWNER);
        return pair;
    }

    private static void damage(FragileDisk disk, Path file, UnaryOperator<byte[]> damage) {
        Optional.ofNullable(damage.apply(disk.readAll(file)))
                .ifPresentOrElse(bytes -> disk.overwrite(file, bytes), () -> disk.delete(file));
    }

    private static Status status(Pair pair) {
        return pair.api(Role.OWNER).call(Route.STATUS);
    }

    private static void assertAllIsWell(Pair pair) {
        pair.pass(2, Duration.ofSeconds(20));
        assertThat(pair.api(Role.OWNER)
                        .call(Upkeep.CHECK, new Upkeep.Check(true, false))
                        .lost())
                .isEmpty();
        pair.write("/later", 5);
        assertThat(pair.sync())
                .as(() -> pair.api(Role.OWNER).call(Route.STATUS).warnings().toString())
                .isTrue();
        pair.promises.assertKeptBy(pair.tree());
        assertThat(pair.api(Role.HOST).call(Route.SYNC).done()).isTrue();
        assertThat(pair.api(Role.HOST).call(Overview.ROUTE).mounts())
                .map(MountRoutes.Folder::state)
                .containsExactly("current", "current");
    }
}
