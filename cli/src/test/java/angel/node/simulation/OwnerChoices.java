package angel.node.simulation;

import angel.admin.BackupRoutes;
import angel.admin.FriendRoutes;
import angel.admin.Status;
import angel.base.Durations;
import angel.graph.backup.Report;
import angel.graph.tree.Retention;
import angel.node.PolicyRoutes;
import angel.node.SettingRoutes;
import angel.node.TargetRoutes;
import angel.node.Upkeep;
import angel.shares.MountRoutes;
import angel.shares.Overview;
import angel.shares.ShareRoutes;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What an owner sets up and changes, through the admin API. */
record OwnerChoices(Household home) {
    static final long ROOMY_QUOTA = 1L << 30;

    private static final Map<String, Duration> DEFAULT_RETENTION = Map.of(
            "history.all", Retention.DEFAULT.all(),
            "history.daily", Retention.DEFAULT.daily(),
            "history.monthly", Retention.DEFAULT.monthly(),
            "history.deleted", Retention.DEFAULT.deleted());

    private World world() {
        return home.world;
    }

    /** Null stands for the default. */
    static Duration retention(String key, @Nullable String value) {
        return value == null ? DEFAULT_RETENTION.get(key) : Durations.parse(value.equals("forever") ? "1000y" : value);
    }

    void changeRetention() {
        String key = world().pick(List.of("history.all", "history.daily", "history.monthly", "history.deleted"));
        setRetention(key, world().pick(List.of("1h", "2d", "10d", "30d", "forever")));
    }

    void shortenHistory() {
        new TreeSet<>(DEFAULT_RETENTION.keySet()).forEach(key -> setRetention(key, "1h"));
    }

    private void setRetention(String key, String value) {
        home.set(key, value);
        readRetention();
        home.count(HouseholdEvent.RETENTION_SET, key + " " + value);
    }

    /** Has the model go by what the node shows. What the retention before did not promise is given up first. */
    void readRetention() {
        home.files.expire(home.now());
        Function<String, Duration> span = key -> retention(key, home.setting(key));
        home.files.retention = new Retention(
                span.apply("history.all"),
                span.apply("history.daily"),
                span.apply("history.monthly"),
                span.apply("history.deleted"));
    }

    void addBackup() {
        SourceFolders.NAMES.stream()
                .filter(folder -> !home.files.backedUp.containsKey(folder))
                .findFirst()
                .ifPresent(folder -> {
                    FileActivity activity = new FileActivity(home);
                    activity.writeOne(folder);
                    activity.writeOne(folder);
                    if (home.attempt(() -> home.api()
                            .call(
                                    BackupRoutes.ADD,
                                    new BackupRoutes.Add(
                                            home.sources.local(folder).toString(), folder, null, null, false)))) {
                        home.files.backedUp.put(folder, home.now());
                        home.count(HouseholdEvent.BACKUP_ADDED, folder);
                    }
                });
    }

    void changeBackup() {
        world().pickAny(List.copyOf(home.files.backedUp.keySet())).ifPresent(folder -> {
            long every = Duration.ofHours(world().pick(List.of(1, 6, 12))).toSeconds();
            if (home.attempt(() -> home.api()
                    .call(
                            BackupRoutes.SET,
                            new BackupRoutes.Change(new BackupRoutes.Choice(null, folder), every, null, null)))) {
                home.count(HouseholdEvent.BACKUP_CHANGED, folder + " " + every);
            }
        });
    }

    void changeThreshold() {
        String threshold = world().pick(List.of("1", "2", "2", "2", "3"));
        if (home.set("escrow.threshold", threshold)) {
            home.count(HouseholdEvent.THRESHOLD_SET, threshold);
        }
    }

    void changePolicy() {
        String folder = world().chance(35) ? "/" : new FileActivity(home).anyFolder();
        switch (world().random.nextInt(6)) {
            case 0, 1 ->
                setPolicy(
                        HouseholdEvent.COPIES_POLICY_SET,
                        new PolicyRoutes.Request(
                                folder, world().pick(List.of("1", "2", "2", "all")), null, null, false));
            case 2, 3, 4 ->
                setPolicy(
                        HouseholdEvent.CODE_POLICY_SET,
                        new PolicyRoutes.Request(
                                folder, null, world().pick(List.of("2/3", "2/3", "2/4")), null, false));
            default -> {
                for (HouseholdHost host : home.hosts(each -> each.isFriend() && each.isThere(home.now()))) {
                    home.attempt(() -> host.friend
                            .machine
                            .node()
                            .api()
                            .call(SettingRoutes.CONFIG, new SettingRoutes.Query("ring.size", "4M")));
                }
                new FileActivity(home).write(FileActivity.SCRATCH + "/frame", 5000);
                setPolicy(
                        HouseholdEvent.SCRATCH_POLICY_SET,
                        new PolicyRoutes.Request(
                                FileActivity.SCRATCH,
                                null,
                                null,
                                Duration.ofDays(7).toSeconds(),
                                false));
            }
        }
    }

    private void setPolicy(HouseholdEvent event, PolicyRoutes.Request request) {
        if (home.attempt(() -> home.api().call(PolicyRoutes.POLICY, request))) {
            home.count(event, request);
        }
    }

    /** With enough content for the smallest limit to bite. */
    void changeCacheLimit() {
        String limit = home.setting("cache-limit").equals("off") || world().chance(50) ? "1M" : "off";
        if (home.set("cache-limit", limit)) {
            home.count(HouseholdEvent.CACHE_LIMIT_SET, limit);
            FileActivity activity = new FileActivity(home);
            for (int number = 0;
                    number < 4
                            && home.status().stored() < 1 << 20
                            && !home.status().partlyAtHosts();
                    number++) {
                activity.write(activity.anyFolder() + "/raw" + number, 260_000);
            }
        }
    }

    void changeHold() {
        world().pickAny(home.hosts(HouseholdHost::isFriend)).ifPresent(host -> {
            long seconds = Duration.ofDays(world().pick(List.of(0, 3, 3, 5))).toSeconds();
            if (home.attempt(() -> home.api()
                    .call(
                            FriendRoutes.SET,
                            new FriendRoutes.Change(host.name, null, null, null, null, null, seconds)))) {
                home.count(HouseholdEvent.HOLD_SET, host + " " + seconds);
            }
        });
    }

    void changeShare() {
        List<ShareRoutes.Share> shares = home.api().call(Overview.ROUTE).shares();
        if (!shares.isEmpty() && world().chance(40)) {
            ShareRoutes.Share share = world().pick(shares);
            if (home.attempt(() -> home.api()
                    .call(
                            ShareRoutes.UNSHARE,
                            new ShareRoutes.Request(share.path(), share.with(), share.isPublic(), null)))) {
                home.count(HouseholdEvent.UNSHARED, share.path());
            }
            return;
        }
        world().pickAny(home.hosts(host -> host.isFriend() && host.isThere(home.now())))
                .ifPresent(reader -> home.attempt(() -> {
                    String folder = new FileActivity(home).anyFolder();
                    boolean isPublic = world().chance(25);
                    ShareRoutes.Share share = home.api()
                            .call(
                                    ShareRoutes.SHARE,
                                    new ShareRoutes.Request(folder, isPublic ? null : reader.name, isPublic, null));
                    home.count(HouseholdEvent.SHARED, folder + " with " + share.with());
                    reader.friend
                            .machine
                            .node()
                            .api()
                            .call(MountRoutes.MOUNT, new MountRoutes.Mount(share.link(), folder));
                }));
    }

    void addFriend(boolean isBehindNat) {
        pairWith(world().setUp(new Member(world().members.size(), isBehindNat)));
    }

    /** Most friends only host, which keeps a run short. */
    void pairWith(Member friend) {
        HouseholdHost host = new HouseholdHost(friend.name, friend, null);
        if (pair(host)) {
            home.hosts.add(host);
            home.count(friend.isBehindNat ? HouseholdEvent.FRIEND_BEHIND_NAT : HouseholdEvent.FRIEND_ADDED, friend);
        } else {
            home.destroy(host);
        }
    }

    boolean pair(HouseholdHost host) {
        long granted = world().chance(25) ? ROOMY_QUOTA : 0;
        return home.attempt(() -> {
            String code = home.api()
                    .call(FriendRoutes.INVITE, new FriendRoutes.Invite(granted, null, null))
                    .code();
            host.friend
                    .machine
                    .node()
                    .api()
                    .call(FriendRoutes.ACCEPT, new FriendRoutes.Accept(code, ROOMY_QUOTA, null));
        });
    }

    /** Now and then on a disk that has one already, or on a mount point whose disk is not mounted. */
    void addTarget() {
        String name = "usb" + home.hosts.size();
        Optional<HouseholdHost> sibling =
                world().pickAny(home.hosts(host -> !host.isFriend() && host.isThere(home.now())));
        boolean sharesADisk = world().chance(25);
        HouseholdHost.RemovableDrive drive = sibling.filter(any -> sharesADisk && world().chance(60))
                .map(host -> host.drive)
                .orElseGet(() -> new HouseholdHost.RemovableDrive(
                        Path.of("/media", name).toAbsolutePath(),
                        sharesADisk ? null : new MemoryDisk(MemoryDisk.Watcher.NONE)));
        if (addTarget(name, drive)) {
            home.count(
                    sharesADisk ? HouseholdEvent.TARGET_ON_A_SHARED_DISK : HouseholdEvent.TARGET_ADDED,
                    name + " at " + drive.mountPoint);
        }
    }

    /** Returns whether it was taken. */
    boolean addTarget(String name, HouseholdHost.RemovableDrive drive) {
        if (drive.files != null) {
            drive.files.createFolders(drive.mountPoint);
        }
        HouseholdHost host = new HouseholdHost(name, null, drive);
        home.hosts.add(host);
        home.arrangeHostsAround(home.machine());
        return attach(host, ROOMY_QUOTA) || !home.hosts.remove(host);
    }

    boolean attach(HouseholdHost target, long quota) {
        return home.attempt(() ->
                home.api().call(TargetRoutes.ADD, new TargetRoutes.Add(target.name, target.place(), null, quota)));
    }

    /** A friend's is set by the friend. */
    boolean setQuota(HouseholdHost host, long bytes) {
        return host.isFriend()
                ? home.attempt(() -> host.friend
                        .machine
                        .node()
                        .api()
                        .call(
                                FriendRoutes.SET,
                                new FriendRoutes.Change(home.owner.name, null, bytes, null, null, null, null)))
                : attach(host, bytes);
    }

    void remove(HouseholdHost host) {
        if (home.attempt(() -> {
            if (host.isFriend()) {
                home.api().call(FriendRoutes.REMOVE, new FriendRoutes.Named(host.name));
            } else {
                home.api().call(TargetRoutes.REMOVE, new TargetRoutes.Remove(host.name, false));
            }
        })) {
            home.count(HouseholdEvent.HOST_REMOVED, host);
            host.lastHarmed = host.isGone ? host.lastHarmed : home.now();
            host.isGone = true;
        }
    }

    /** Does as the status asks, where that takes the phrase. */
    void mergeIfAsked(Status status) {
        if (status.warnings().stream().anyMatch(warning -> warning.contains("'angel merge'"))) {
            // A serving node would wait here for calls from hosts behind NAT, which one thread cannot do.
            world().network
                    .withoutNat(() -> home.attempt(() -> home.api()
                            .call(
                                    Upkeep.MERGE,
                                    new Upkeep.Merge(
                                            String.join(" ", home.owner.phrase().words())))));
            home.note("the owner runs 'angel merge'");
        }
    }

    /** Puts backed-up folders back on the owner's disk, as the manual says after a recovery. */
    void restoreSources(Collection<String> folders) {
        folders.forEach(folder -> restore(folder, /* overwrite= */ true));
    }

    /** Adds the missing files to each folder that its backup refuses, as the refusal advises. Returns whether there was one. */
    boolean completeRefusedSources() {
        List<BackupRoutes.Backup> refused =
                home.backups().stream().filter(BackupRoutes.Backup::failed).toList();
        refused.forEach(backup -> restore(backup.to(), /* overwrite= */ false));
        return !refused.isEmpty();
    }

    private void restore(String folder, boolean overwrite) {
        home.attempt(() -> {
            Report report = home.api()
                    .call(
                            BackupRoutes.RESTORE,
                            new BackupRoutes.Restore(
                                    folder, null, home.sources.local(folder).toString(), overwrite));
            home.note("%s is restored: %d files, %d skipped".formatted(folder, report.files(), report.skipped()));
        });
    }

    /** Whether the status asks for a check because content is lost. */
    static boolean reportsLoss(Status status) {
        return status.warnings().stream().anyMatch(warning -> warning.contains("this machine cannot supply"));
    }

    /** Whoever calls this must check that nothing of worth went. */
    void acceptLoss() {
        world().network
                .withoutNat(() -> home.attempt(() -> {
                    Upkeep.Checked checked = home.api().call(Upkeep.CHECK, new Upkeep.Check(false, true));
                    home.count(HouseholdEvent.LOSS_ACCEPTED, checked.lost() + " " + checked.lostHistory());
                }));
    }
}
