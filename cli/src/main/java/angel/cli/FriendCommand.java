package angel.cli;

import angel.admin.FriendStatus;
import angel.admin.Route;
import angel.base.Sizes;
import angel.peer.Address;
import angel.peer.Invitation;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "friend",
        description = "Invite, add and list the friends who keep your files, and whose files you keep.",
        subcommands = {FriendCommand.Invite.class, FriendCommand.Add.class, FriendCommand.ListAll.class})
final class FriendCommand {
    private static final String QUOTA = "How much this friend may store here, such as 20G. Default: 100G.";

    @Command(name = "invite", description = "Make a code for one friend. It works once, for 7 days.")
    static final class Invite extends Subcommand {
        @Option(names = "--quota", paramLabel = "SIZE", converter = Arguments.Size.class, description = QUOTA)
        private @Nullable Long quota;

        @Option(
                names = "--address",
                paramLabel = "HOST:PORT",
                converter = Arguments.HostAndPort.class,
                description = "Where the friend can reach this node. Default: this machine's own addresses.")
        private @Nullable Address address;

        @Override
        int run(Main angel) {
            Route.Invited invited = angel.withNode(
                    node -> node.call(Route.INVITE, new Route.Invite(quota, Objects.toString(address, null))));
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
        @Parameters(
                paramLabel = "CODE",
                arity = "1..*",
                description = "The code, in one piece or several; - reads it from standard input.")
        private List<String> pieces = new ArrayList<>();

        @Option(names = "--quota", paramLabel = "SIZE", converter = Arguments.Size.class, description = QUOTA)
        private @Nullable Long quota;

        @Override
        int run(Main angel) {
            Invitation invitation = pieces.equals(List.of("-"))
                    ? Typed.read(System.in, Output.isTerminal(), Invitation::parse, text -> false)
                    : Invitation.parse(String.join(" ", pieces));
            FriendStatus friend =
                    angel.withNode(node -> node.call(Route.ACCEPT, new Route.Accept(invitation.code(), quota)));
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
    }

    @Command(name = "list", description = "List friends, with what each side stores.")
    static final class ListAll extends Subcommand {
        @Override
        int run(Main angel) {
            List<FriendStatus> friends = List.of(angel.<FriendStatus[]>withNode(node -> node.call(Route.FRIENDS)));
            String text = friends.stream()
                    .map(friend -> StatusText.of(friend)
                            + "  at %s\n"
                                    .formatted(
                                            friend.addresses().isEmpty()
                                                    ? "no known address"
                                                    : String.join(", ", friend.addresses())))
                    .collect(Collectors.joining("\n"));
            angel.output().result(friends, friends.isEmpty() ? "No friends yet: run 'angel friend invite'." : text);
            return Main.DONE;
        }
    }
}
