package angel.node.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import angel.admin.BackupRoutes;
import angel.admin.Headline;
import angel.admin.Status;
import angel.node.PolicyRoutes;
import angel.node.SettingRoutes;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;

/** What scripts of a household have in common. A fault that a seed finds is kept as a script, since what a seed does changes with the product. */
abstract class HouseholdScenario {
    static final String DOCUMENTS = "/Documents";

    final World world = new World(World.Kind.HOUSEHOLD, 1, new Journal());
    final SourceFolders sources = new SourceFolders();
    final Household home = new Household(world, world.setUp(new Member(0, false)), sources, new FileModel());
    final OwnerChoices choices = new OwnerChoices(home);
    final FileActivity activity = new FileActivity(home);

    @AfterEach
    void deleteSources() {
        sources.close();
    }

    void play(Runnable script) {
        assertThat(world.journal.watch(script))
                .as(() -> String.join("\n", world.journal.trace))
                .isEmpty();
    }

    HouseholdHost addFriend(boolean isBehindNat) {
        choices.addFriend(isBehindNat);
        return home.hosts.get(home.hosts.size() - 1);
    }

    HouseholdHost addDisk(String name) {
        return addTarget(
                name,
                new HouseholdHost.RemovableDrive(
                        Path.of("/media", name).toAbsolutePath(), new MemoryDisk(MemoryDisk.Watcher.NONE)));
    }

    HouseholdHost addTarget(String name, HouseholdHost.RemovableDrive drive) {
        assertThat(choices.addTarget(name, drive)).isTrue();
        return home.hosts.get(home.hosts.size() - 1);
    }

    Status live(int days) {
        Status status = home.work();
        for (int day = 0; day < days; day++) {
            home.advance(Duration.ofDays(1));
            status = home.work();
        }
        return status;
    }

    /** Returns the version's number. */
    int write(String path, int size) {
        activity.write(path, size);
        return home.files.versions.size() - 1;
    }

    Map<String, Integer> drive() {
        return FileChecks.present(FileChecks.versionsOnTheDrive(home));
    }

    void recoverFrom(HouseholdHost source) {
        home.loseMachine();
        assertThat(new Recoveries(home).recoverFrom(source, null)).isEmpty();
    }

    /** The machine dies while only the disk, which has been in the drawer, is at hand. */
    void recoverFromTheDrawer(HouseholdHost disk, HouseholdHost friend) {
        friend.keepAwayUntil(Instant.MAX);
        disk.keepAwayUntil(home.now());
        recoverFrom(disk);
        choices.restoreSources(
                home.backups().stream().map(BackupRoutes.Backup::to).toList());
        live(1);
    }

    Status bringBack(HouseholdHost host, int days) {
        host.keepAwayUntil(home.now());
        return live(days);
    }

    static List<Headline.Kind> findings(Status status) {
        return status.headline().findings().stream().map(Headline.Finding::kind).toList();
    }

    void setPolicy(String folder, @Nullable String copies, @Nullable String code) {
        home.api().call(PolicyRoutes.POLICY, new PolicyRoutes.Request(folder, copies, code, null, false));
    }

    void putHomeBack(MemoryDisk image) {
        home.machine().kill();
        home.machine().disk = image;
        home.advance(Duration.ZERO);
        home.machine().start();
    }

    void addScratchFolder(HouseholdHost friend) {
        friend.friend.machine.node().api().call(SettingRoutes.CONFIG, new SettingRoutes.Query("ring.size", "4M"));
        write(FileActivity.SCRATCH + "/first", 5000);
        live(1);
        home.api()
                .call(
                        PolicyRoutes.POLICY,
                        new PolicyRoutes.Request(
                                FileActivity.SCRATCH,
                                null,
                                null,
                                Duration.ofDays(30).toSeconds(),
                                false));
        live(1);
    }
}
