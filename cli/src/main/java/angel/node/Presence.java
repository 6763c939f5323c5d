package angel.node;

import angel.base.DiskFull;
import angel.maintainer.Profile;
import angel.peer.Address;
import angel.peer.Friend;
import angel.peer.Friends;
import angel.peer.PortMapping;
import angel.peer.Rates;
import angel.peer.Throttles;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Where this node can be reached, and how fast it lets itself talk. */
final class Presence {
    private final Home home;
    private final Throttles throttles;
    private final PortMapping mapping;
    private volatile String name = "angel";
    private volatile @Nullable Listening listening;
    private volatile @Nullable Address chosen;
    private volatile boolean serving;

    Presence(Home home, Friends friends, PortMapping mapping) {
        this.mapping = mapping;
        this.home = home;
        this.listening = home.lastListening().readHint().orElse(null);
        this.throttles =
                new Throttles(peer -> friends.find(peer).map(Friend::rates).orElse(Rates.UNLIMITED));
    }

    void setName(String known) {
        name = known;
    }

    void apply(Function<Setting, String> value) {
        throttles.limitAll(new Rates(
                Rates.parse(value.apply(Setting.LIMIT_UPLOAD)), Rates.parse(value.apply(Setting.LIMIT_DOWNLOAD))));
        chosen = value.apply(Setting.PEERS_ADDRESS).equals(Setting.AUTO)
                ? null
                : Address.parse(value.apply(Setting.PEERS_ADDRESS));
        mapping.switchTo(value.apply(Setting.PEERS_UPNP).equals(Setting.ON));
    }

    Throttles throttles() {
        return throttles;
    }

    boolean isServing() {
        return serving;
    }

    Listening listening() {
        return Objects.requireNonNullElse(listening, Listening.DEFAULT);
    }

    void nowServing(Listening where) {
        if (!where.equals(listening)) {
            try {
                home.lastListening().write(where);
            } catch (DiskFull e) {
                // The drive must open on a full disk. Only commands given while the node is down miss this file.
            }
        }
        listening = where;
        serving = true;
    }

    /** For friends. A node that has never listened announces nothing, so that they keep the addresses that they have. */
    Profile announced() {
        return listening == null ? new Profile(name, List.of(), 0) : expected();
    }

    /** For an invitation, which may be made before the first start. */
    Profile expected() {
        List<Address> addresses = Stream.of(
                        Stream.ofNullable(chosen), mapping.outside().stream(), listening().announced().stream())
                .flatMap(Function.identity())
                .distinct()
                .toList();
        return new Profile(name, addresses, Address.parse(listening().peers()).port());
    }
}
