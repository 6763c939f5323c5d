package angel.cli;

import angel.graph.backup.LocalNames;
import angel.graph.share.Edition;
import angel.peer.ShareLink;
import angel.shares.MountRoutes;
import angel.shares.Overview;
import angel.shares.ShareRoutes;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;

/** The commands about shared folders. Without arguments, {@code share}, {@code mount} and {@code mirror} list theirs. */
final class SharingCommands {
    private SharingCommands() {}

    static final class Audience {
        @Option(names = "--with", paramLabel = "NAME", description = "One friend.")
        private List<String> friends = new ArrayList<>();

        @Option(names = "--public", description = "Anyone who has the link.")
        private boolean isPublic;

        @Nullable
        String with(CommandSpec command) {
            if (friends.size() > 1) {
                throw new ParameterException(
                        command.commandLine(), "Each friend has a link of their own: run this once for each.");
            }
            return friends.isEmpty() ? null : friends.get(0);
        }
    }

    @Command(
            name = "share",
            description =
                    "Let one friend, or everyone, read a folder as it is now and as it changes. Without a folder, list what is shared.")
    static final class Share extends Subcommand {
        @Parameters(arity = "0..1", paramLabel = "PATH", description = "A folder on the drive.")
        private @Nullable String path;

        @ArgGroup
        private @Nullable Audience audience;

        @Option(
                names = "--copies",
                paramLabel = "K",
                description = "With --public: how many mirrors keep each file, from 1 to 100. Default: "
                        + ShareRoutes.DEFAULT_COPIES + ".")
        private @Nullable Integer copies;

        @Override
        int run(Main angel) {
            if (path == null && audience == null && copies == null) {
                List<ShareRoutes.Share> shares = overview(angel).shares();
                angel.output().result(shares, SharingText.shares(shares));
                return Main.DONE;
            } else if (path == null || audience == null) {
                throw new ParameterException(spec().commandLine(), "Name a folder, and add --with NAME or --public.");
            } else if (copies != null && (!audience.isPublic || copies < 1 || copies > Edition.MAX_COPIES)) {
                throw new ParameterException(
                        spec().commandLine(),
                        "--copies goes with --public, and is from 1 to %d.".formatted(Edition.MAX_COPIES));
            }
            ShareRoutes.Request request =
                    new ShareRoutes.Request(path, audience.with(spec()), audience.isPublic, copies);
            ShareRoutes.Share share = angel.withNode(node -> node.call(ShareRoutes.SHARE, request));
            angel.output().result(share, SharingText.shared(share));
            return Main.DONE;
        }
    }

    @Command(
            name = "unshare",
            description =
                    "Stop sharing a folder, with everyone unless you say whom. Its link stops working, and holders drop their copies.")
    static final class Unshare extends Subcommand {
        @Parameters(paramLabel = "PATH", description = "A folder on the drive.")
        private String path = "";

        @ArgGroup
        private @Nullable Audience audience;

        @Option(
                names = "--id",
                paramLabel = "ID",
                description = "End only that share, as 'angel share --json' lists it, where several have this path.")
        private @Nullable String id;

        @Override
        int run(Main angel) {
            Audience named = Objects.requireNonNullElseGet(audience, Audience::new);
            ShareRoutes.Request request = new ShareRoutes.Request(path, named.with(spec()), named.isPublic, null, id);
            List<ShareRoutes.Share> ended =
                    List.of(angel.<ShareRoutes.Share[]>withNode(node -> node.call(ShareRoutes.UNSHARE, request)));
            angel.output().result(ended, SharingText.unshared(ended));
            return Main.DONE;
        }
    }

    @Command(
            name = "mount",
            description =
                    "Put another owner's folder into your drive, read-only and kept current. Without a link, list what is mounted.")
    static final class Mount extends Subcommand {
        @Parameters(
                paramLabel = "LINK PATH",
                hideParamSyntax = true,
                description = {
                    "The link from the owner's 'angel share', in one piece or several; - reads it from standard input.",
                    "Then a new or empty folder on the drive."
                })
        private List<String> words = new ArrayList<>();

        @Override
        int run(Main angel) {
            if (words.isEmpty()) {
                List<MountRoutes.Folder> mounts = overview(angel).mounts();
                angel.output().result(mounts, SharingText.mounts(mounts));
                return Main.DONE;
            } else if (words.size() == 1) {
                throw new ParameterException(
                        spec().commandLine(),
                        "Give a link and a path on the drive. To mount the drive itself on this system, see 'angel drive'.");
            }
            MountRoutes.Mount request =
                    new MountRoutes.Mount(link(words.subList(0, words.size() - 1)), words.get(words.size() - 1));
            return report(angel, angel.withNode(node -> node.call(MountRoutes.MOUNT, request)));
        }
    }

    @Command(name = "unmount", description = "Take another owner's folder out of your drive, and free its space.")
    static final class Unmount extends Subcommand {
        @Parameters(paramLabel = "PATH", description = "Where it is mounted.")
        private String path = "";

        @Override
        int run(Main angel) {
            MountRoutes.Folder folder =
                    angel.withNode(node -> node.call(MountRoutes.UNMOUNT, new MountRoutes.Unmount(path)));
            angel.output()
                    .result(folder, "%s is unmounted.".formatted(LocalNames.shown(String.valueOf(folder.path()))));
            return Main.DONE;
        }
    }

    @Command(
            name = "mirror",
            description = "Help keep a public folder. Without a link, list what is mirrored, and the space reclaimed.")
    static final class Mirror extends Subcommand {
        @Parameters(
                paramLabel = "LINK",
                description =
                        "From its owner or another mirror, in one piece or several; - reads it from standard input.")
        private List<String> pieces = new ArrayList<>();

        @Option(
                names = "--pin",
                description =
                        "Keep all of it. Otherwise a file may be dropped once enough other mirrors are proven to keep it.")
        private boolean pin;

        @Option(names = "--unpin", description = "Take that back.")
        private boolean unpin;

        @Option(
                names = "--stop",
                description = "Stop mirroring it. Files that other mirrors count on stay for up to 30 days.")
        private boolean stop;

        @Option(names = "--force", description = "With --stop: drop those at once too.")
        private boolean force;

        @Override
        int run(Main angel) {
            if (Stream.of(pin, unpin, stop).filter(given -> given).count() > (pieces.isEmpty() ? 0 : 1)
                    || (force && !stop)) {
                throw new ParameterException(
                        spec().commandLine(),
                        "Give a link, and with it --pin, --unpin, --stop, --stop --force or nothing.");
            }
            if (pieces.isEmpty()) {
                Overview overview = overview(angel);
                angel.output().result(overview.mirrors(), SharingText.mirrors(overview));
                return Main.DONE;
            }
            String given = link(pieces);
            if (!stop) {
                return report(
                        angel,
                        angel.withNode(node -> node.call(
                                MountRoutes.MIRROR, new MountRoutes.Mirror(given, (pin || unpin) ? pin : null))));
            }
            return angel.withNode(node -> {
                MountRoutes.Folder folder = node.call(MountRoutes.UNMIRROR, new MountRoutes.Unmirror(given, force));
                angel.output()
                        .result(folder, "It is no longer mirrored. " + SharingText.promised(node.call(Overview.ROUTE)));
                return Main.DONE;
            });
        }
    }

    private static String link(List<String> pieces) {
        return pieces.equals(List.of("-"))
                ? Typed.read(System.in, Output.isTerminal(), ShareLink::parse, text -> false)
                        .text()
                : String.join(" ", pieces);
    }

    private static Overview overview(Main angel) {
        return angel.withNode(node -> node.call(Overview.ROUTE));
    }

    private static int report(Main angel, MountRoutes.Folder folder) {
        angel.output().result(folder, SharingText.folder(folder));
        return folder.trouble() == null ? Main.DONE : Main.FAILED;
    }
}
