package angel.cli;

import angel.admin.Api;
import angel.admin.FriendRoutes;
import angel.admin.FriendStatus;
import angel.admin.RemoteApi;
import angel.base.Failure;
import angel.base.Sizes;
import angel.peer.Address;
import angel.peer.Invitation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code friend invite} and {@code friend add}. */
final class PairingCommands {
    private static final String QUOTA = "How much this friend may store here, such as 20G. Default: 100G.";
    private static final String HOLD =
            "Have them delay everything destructive in your copy by so long, such as 7d. Default: off.";

    private PairingCommands() {}

    @Command(name = "invite", description = "Make a code for one friend. It works once, for 7 days.")
    static final class Invite extends Subcommand {
        @Option(names = "--quota", paramLabel = "SIZE", converter = Arguments.Size.class, description = QUOTA)
        private @Nullable Long quota;

        @Option(names = "--hold", paramLabel = "DURATION", converter = Arguments.SpanOrOff.class, description = HOLD)
        private Duration hold = Duration.ZERO;

        @Option(
                names = "--address",
                paramLabel = "HOST:PORT",
                converter = Arguments.HostAndPort.class,
                description = "Where the friend can reach this node. Default: this machine's own addresses.")
        private @Nullable Address address;

        @Override
        int run(Main angel) {
            FriendRoutes.Invited invited = angel.withNode(node -> node.call(
                    FriendRoutes.INVITE,
                    new FriendRoutes.Invite(quota, Objects.toString(address, null), hold.toSeconds())));
            angel.output().result(invited, """
                    %s

                    Send this code to one friend, privately. They run 'angel friend add CODE' while your node is running.
                    It works once, until %s, and lets them store %s here.
                    They will call %s. If they cannot reach you there, invite again with --address.
                    """.formatted(
                            invited.code(),
                            invited.expires(),
                            Sizes.format(invited.quota()),
                            String.join(" or ", invited.addresses())));
            return Main.DONE;
        }
    }

    @Command(name = "add", description = "Accept a friend's invitation.")
    static final class Add extends Subcommand {
        private static final Duration BY_LETTER = Duration.ofSeconds(90);
        private static final Duration POLL = Duration.ofMillis(500);

        @Parameters(
                paramLabel = "CODE",
                arity = "1..*",
                description = "The code, in one piece or several; - reads it from standard input.")
        private List<String> pieces = new ArrayList<>();

        @Option(names = "--quota", paramLabel = "SIZE", converter = Arguments.Size.class, description = QUOTA)
        private @Nullable Long quota;

        @Option(names = "--hold", paramLabel = "DURATION", converter = Arguments.SpanOrOff.class, description = HOLD)
        private Duration hold = Duration.ZERO;

        @Override
        int run(Main angel) {
            Invitation invitation = pieces.equals(List.of("-"))
                    ? Typed.read(System.in, Output.isTerminal(), Invitation::parse, text -> false)
                    : Invitation.parse(String.join(" ", pieces));
            FriendStatus friend = angel.withNode(node -> {
                FriendRoutes.Accepted accepted = node.call(
                        FriendRoutes.ACCEPT, new FriendRoutes.Accept(invitation.code(), quota, hold.toSeconds()));
                return accepted.friend() != null
                        ? accepted.friend()
                        : awaitAnswer(node, accepted.owner(), angel.output());
            });
            angel.output()
                    .result(
                            friend,
                            "You and %s are friends. You may store %s there, and they may store %s here."
                                    .formatted(
                                            friend.name(),
                                            Sizes.format(friend.quotaThere()),
                                            Sizes.format(friend.quotaHere())));
            return Main.DONE;
        }

        private static FriendStatus awaitAnswer(Api node, String owner, Output output) {
            output.aside("They cannot be reached from here, so a mutual friend passes the word on.");
            long deadline = System.nanoTime() + (node instanceof RemoteApi ? BY_LETTER.toNanos() : 0);
            while (System.nanoTime() < deadline) {
                Optional<FriendStatus> friend = Arrays.stream(node.call(FriendRoutes.LIST))
                        .filter(known -> known.owner().equals(owner))
                        .findFirst();
                if (friend.isPresent()) {
                    return friend.get();
                }
                LockSupport.parkNanos(POLL.toNanos());
            }
            throw new Failure(
                    "They have not answered yet. If the code is good and all three nodes run within 7 days, they will appear in 'angel friend list'.");
        }
    }
}
