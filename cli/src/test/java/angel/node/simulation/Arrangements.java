package angel.node.simulation;

import angel.admin.Api;
import angel.admin.FriendStatus;
import angel.node.PolicyRoutes;
import angel.node.SettingRoutes;
import angel.shares.Overview;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** All that an owner has set up, as the admin API tells it. A recovery has to bring it back with the files. */
record Arrangements(
        Map<String, String> settings,
        Set<String> backups,
        Set<String> policies,
        Set<String> hosts,
        Set<String> shares) {
    static Arrangements of(Household home) {
        Api api = home.api();
        Map<String, String> settings = new TreeMap<>();
        Stream.of(api.call(SettingRoutes.CONFIG, new SettingRoutes.Query(null, null)))
                .filter(setting -> !setting.value().equals(setting.standard()))
                .forEach(setting -> settings.put(setting.key(), setting.value()));
        return new Arrangements(
                settings,
                sorted(home.backups().stream().map(backup -> backup.to() + " every " + backup.everySeconds())),
                sorted(Stream.of(api.call(PolicyRoutes.LIST))
                        .map(policy -> policy.path() + " " + policy.copies() + " " + policy.code())),
                sorted(home.status().friends().stream().map(FriendStatus::name)),
                sorted(api.call(Overview.ROUTE).shares().stream()
                        .map(share -> share.path() + " with " + share.with())));
    }

    private static Set<String> sorted(Stream<String> lines) {
        return lines.collect(Collectors.toCollection(TreeSet::new));
    }

    /** Whether a merge of these arrangements into {@code earlier} ones may result in {@code merged}. */
    boolean areKeptInMerge(Arrangements earlier, Arrangements merged) {
        // A merge repeats no deletion, so a folder that had a policy in the earlier state may be back with it.
        Set<String> rules = new TreeSet<>(policies);
        merged.policies.stream().filter(earlier.policies::contains).forEach(rules::add);
        // It opens no share anew: whoever had the machine before could have given it to anyone.
        return shares.containsAll(merged.shares)
                && new Arrangements(settings, backups, rules, hosts, merged.shares).areKeptIn(merged);
    }

    /** Settings of retention may have become longer, as a merge leaves them. */
    boolean areKeptIn(Arrangements later) {
        Set<String> keys = new TreeSet<>(settings.keySet());
        keys.addAll(later.settings.keySet());
        return keys.stream()
                        .allMatch(key -> Objects.equals(settings.get(key), later.settings.get(key))
                                || (key.startsWith("history.")
                                        && OwnerChoices.retention(key, later.settings.get(key))
                                                        .compareTo(OwnerChoices.retention(key, settings.get(key)))
                                                >= 0))
                && backups.equals(later.backups)
                && policies.equals(later.policies)
                && hosts.equals(later.hosts)
                && shares.equals(later.shares);
    }
}
