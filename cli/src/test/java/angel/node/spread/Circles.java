package angel.node.spread;

import static org.assertj.core.api.Assertions.assertThat;

import angel.admin.FriendStatus;
import angel.admin.Route;
import angel.keys.secret.Phrase;
import angel.node.Origin;
import angel.node.PolicyRoutes;
import angel.node.Recovery;
import angel.node.TargetRoutes;
import angel.node.Upkeep;
import angel.node.erasure.Ciphertext;
import angel.node.erasure.Neighbours;
import angel.node.erasure.Resident;
import angel.targets.Site;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** The base of tests with an owner and some hosts, all in this process. */
abstract class Circles {
    @TempDir
    Path folder;

    Neighbours neighbours;
    Resident owner;
    Phrase phrase;
    final List<Resident> hosts = new ArrayList<>();
    final Map<String, byte[]> files = new LinkedHashMap<>();

    @BeforeEach
    void startOwner() {
        neighbours = new Neighbours(folder);
        owner = neighbours.add("owner");
        phrase = owner.init();
    }

    @AfterEach
    void stopAll() {
        neighbours.close();
    }

    void addHosts(int count) {
        for (int added = 0; added < count; added++) {
            Resident host = neighbours.add("host" + hosts.size());
            host.init();
            owner.befriend(host);
            hosts.add(host);
        }
    }

    /** No two files should be of one size, since that decides their content. */
    void write(String path, int size) {
        files.put(path, Ciphertext.noise(size));
        owner.write(path, files.get(path));
    }

    void assertAllRead() {
        files.forEach((path, content) ->
                assertThat(Arrays.equals(owner.read(path), content)).as(path).isTrue());
    }

    PolicyRoutes.Policy policy(String path, String rule) {
        return owner.api()
                .call(
                        PolicyRoutes.POLICY,
                        new PolicyRoutes.Request(
                                path, rule.contains("/") ? null : rule, rule.contains("/") ? rule : null, null, false));
    }

    TargetRoutes.Target addTarget(String name, Site site) {
        return owner.api().call(TargetRoutes.ADD, new TargetRoutes.Add(name, site.place(), site.login(), null));
    }

    Site disk(String name) {
        return new Site(folder.resolve(name).toString(), null);
    }

    Upkeep.Checked check() {
        return owner.api().call(Upkeep.CHECK, new Upkeep.Check(true, false));
    }

    boolean trySync() {
        return owner.api().call(Route.SYNC).done();
    }

    /** Long enough for every node's housekeeping. */
    void pass(int minutes) {
        neighbours.run(3 * minutes, Duration.ofSeconds(20));
    }

    Path packs(Path home) {
        return home.resolve("store/packs").resolve(phrase.owner().hex());
    }

    long storedAtHosts() {
        return owner.status().friends().stream()
                .mapToLong(FriendStatus::storedThere)
                .sum();
    }

    /** The owner's machine is lost, and another takes its place. */
    Recovery.Result recover(Origin source) {
        owner.stop();
        owner = neighbours.add(owner.home.getFileName() + "-next");
        return owner.recover(phrase, source);
    }
}
