package angel.cli;

import angel.admin.FriendRoutes;
import angel.admin.FriendStatus;
import angel.base.Sizes;
import angel.base.Texts;
import angel.peer.Address;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "friend",
        description = "The friends who keep your files, and whose files you keep.",
        subcommands = {
            PairingCommands.Invite.class,
            PairingCommands.Add.class,
            FriendCommand.ListAll.class,
            FriendCommand.Change.class,
            FriendCommand.Remove.class,
            FriendCommand.Export.class,
            FriendCommand.Import.class
        })
final class FriendCommand {
    private static List<FriendRoutes.Former> former(Main angel) {
        return List.of(angel.<FriendRoutes.Former[]>withNode(node -> node.call(FriendRoutes.FORMER)));
    }

    private static String outlook(FriendRoutes.Former former) {
        return (former.told()
                        ? "Their node has been told. "
                        : "Their node could not be called; Angel keeps trying while it runs. ")
                + (former.keptUntil() == null
                        ? "Their copy here is deleted."
                        : "They can recover from their %s here until %s; 'angel friend remove NAME --now' deletes it sooner."
                                .formatted(Sizes.format(former.storedHere()), former.keptUntil()));
    }

    @Command(name = "list", description = "List friends, with what each side stores.")
    static final class ListAll extends Subcommand {
        @Override
        int run(Main angel) {
            List<FriendStatus> friends = Stream.of(angel.<FriendStatus[]>withNode(node -> node.call(FriendRoutes.LIST)))
                    .filter(host -> !host.target())
                    .toList();
            String text = friends.stream().map(StatusText::inFull).collect(Collectors.joining("\n"));
            String kept = former(angel).stream()
                    .filter(former -> former.keptUntil() != null)
                    .map(former ->
                            "\n%s (%s) was removed. %s".formatted(former.name(), former.owner(), outlook(former)))
                    .collect(Collectors.joining());
            angel.output()
                    .result(friends, (friends.isEmpty() ? "No friends yet: run 'angel friend invite'." : text) + kept);
            return Main.DONE;
        }
    }

    @Command(name = "set", description = "Change a friend's name, quota, address, limits or hold.")
    static final class Change extends Subcommand {
        @Parameters(paramLabel = "NAME")
        private String name = "";

        @Option(names = "--name", paramLabel = "NEW", description = "What to call them here.")
        private @Nullable String newName;

        @Option(
                names = "--quota",
                paramLabel = "SIZE",
                converter = Arguments.Size.class,
                description = "How much they may store here. Lowering it deletes nothing.")
        private @Nullable Long quota;

        @Option(
                names = "--address",
                paramLabel = "HOST:PORT",
                converter = Arguments.HostAndPort.class,
                description = "Where to call them first.")
        private @Nullable Address address;

        @Option(
                names = "--upload-limit",
                paramLabel = "RATE",
                converter = Arguments.Rate.class,
                description = "Bytes a second to them, such as 2M, or off.")
        private @Nullable Long upload;

        @Option(
                names = "--download-limit",
                paramLabel = "RATE",
                converter = Arguments.Rate.class,
                description = "Bytes a second from them, or off.")
        private @Nullable Long download;

        @Option(
                names = "--hold",
                paramLabel = "DURATION",
                converter = Arguments.SpanOrOff.class,
                description =
                        "Have them delay everything destructive by so long, such as 7d, or off. A shorter hold waits out the old one.")
        private @Nullable Duration hold;

        @Override
        int run(Main angel) {
            FriendRoutes.Change change = new FriendRoutes.Change(
                    name,
                    newName,
                    quota,
                    Objects.toString(address, null),
                    upload,
                    download,
                    hold == null ? null : hold.toSeconds());
            FriendStatus friend = angel.withNode(node -> node.call(FriendRoutes.SET, change));
            String warning = hold == null
                    ? ""
                    : "\nOnce they have heard of a hold, a shorter one takes effect only when it has passed.";
            angel.output().result(friend, StatusText.inFull(friend) + warning);
            return Main.DONE;
        }
    }

    @Command(
            name = "remove",
            description = "End a friendship. Their node is told, and their copy here is kept for 14 days.")
    static final class Remove extends Subcommand {
        @Parameters(paramLabel = "NAME")
        private String name = "";

        @Option(names = "--now", description = "Delete their copy at once, also if they were removed before.")
        private boolean now;

        @Mixin
        private HostRemovalOptions removal = new HostRemovalOptions();

        @Override
        int run(Main angel) {
            String question =
                    "This deletes the copy of %s's files that is stored here %s, which may be their only one. "
                            .formatted(Texts.printable(name, 64), now ? "now" : "after 14 days");
            if (!removal.prepare(angel, name, question)) {
                return Main.DONE;
            }
            FriendStatus friend =
                    angel.withNode(node -> node.call(FriendRoutes.REMOVE, new FriendRoutes.Named(name, now)));
            String outlook = former(angel).stream()
                    .filter(former -> former.owner().equals(friend.owner()))
                    .map(FriendCommand::outlook)
                    .collect(Collectors.joining());
            angel.output()
                    .result(
                            friend,
                            "%s is no longer a friend. %s Your files stay with them until they remove you too."
                                    .formatted(friend.name(), outlook));
            return Main.DONE;
        }
    }

    @Command(
            name = "export",
            description = "Copy what a friend has stored here to a disk, from which they can recover.")
    static final class Export extends Subcommand {
        @Parameters(index = "0", paramLabel = "NAME")
        private String name = "";

        @Parameters(
                index = "1",
                paramLabel = "DIR",
                description = "Made if missing. An earlier export in it is brought up to date.")
        private String folder = "";

        @Override
        int run(Main angel) {
            FriendRoutes.Export request = new FriendRoutes.Export(name, Shell.absolute(folder));
            FriendRoutes.Exported exported = angel.withNode(node ->
                    Progress.measuring(() -> node.call(FriendRoutes.EXPORT, request), Gauges.export(node, request)));
            angel.output()
                    .result(
                            exported,
                            "Exported revision %s of %s's files, %s%s. They recover from it with their phrase and 'angel recover --from DIR'.%s"
                                    .formatted(
                                            exported.revision(),
                                            exported.name(),
                                            Sizes.format(exported.bytes()),
                                            exported.complete() ? "" : ", but parts of it are missing here too",
                                            exported.spread()
                                                    ? " Some of their folders are spread over several hosts, and take the others too."
                                                    : ""));
            return exported.complete() ? Main.DONE : Main.FAILED;
        }
    }

    @Command(
            name = "import",
            description =
                    "Take a friend's files from a disk that they have carried over, so that those need not cross the network.")
    static final class Import extends Subcommand {
        @Parameters(index = "0", paramLabel = "NAME")
        private String name = "";

        @Parameters(index = "1", paramLabel = "DIR", description = "A target of theirs, or an export. It is only read.")
        private String folder = "";

        @Override
        int run(Main angel) {
            FriendRoutes.Export request = new FriendRoutes.Export(name, Shell.absolute(folder));
            FriendRoutes.Exported held = angel.withNode(
                    node -> Progress.during(() -> node.call(FriendRoutes.IMPORT, request), () -> "Importing"));
            angel.output()
                    .result(
                            held,
                            "Revision %s of %s's files is here, %s%s."
                                    .formatted(
                                            held.revision(),
                                            held.name(),
                                            Sizes.format(held.bytes()),
                                            held.complete()
                                                    ? ""
                                                    : ", but for parts that the disk lacks: those come over the network"));
            return Main.DONE;
        }
    }
}
