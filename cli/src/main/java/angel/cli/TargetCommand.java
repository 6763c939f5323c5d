package angel.cli;

import angel.base.Failure;
import angel.base.Texts;
import angel.node.TargetRoutes;
import angel.targets.Site;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "target",
        description = "Disks and buckets that keep your files, as friends do.",
        subcommands = {
            TargetCommand.Add.class,
            TargetCommand.ListAll.class,
            TargetCommand.Change.class,
            TargetCommand.Remove.class
        })
final class TargetCommand {
    private static final String FILLED = "It is filled while Angel runs, or now with 'angel sync'.";

    private static String place(String typed) {
        if (typed.contains("://") && !Site.isBucket(typed)) {
            throw new Failure(
                    "A target is a folder, or s3://BUCKET/PREFIX: mount other storage as a folder, and give a bucket's server with --endpoint.");
        }
        return Site.isBucket(typed) ? typed : Shell.absolute(typed);
    }

    private static String text(TargetRoutes.Target target) {
        return "%s  at %s%s\n%s"
                .formatted(
                        StatusText.of(target.host()),
                        Texts.printable(target.place(), 700),
                        target.endpoint() == null ? "" : " on " + target.endpoint(),
                        target.trouble() == null ? "" : "  " + target.trouble() + "\n");
    }

    @Command(
            name = "add",
            description =
                    "Make a folder or an S3 bucket one more host. Given again, it changes a target's name, place, keys or quota.")
    static final class Add extends Subcommand {
        @Parameters(index = "0", paramLabel = "NAME")
        private String name = "";

        @Parameters(
                index = "1",
                paramLabel = "DIR|s3://BUCKET/PREFIX",
                description = "New, empty, or a target of yours already.")
        private String place = "";

        @Option(
                names = "--quota",
                paramLabel = "SIZE",
                converter = Arguments.Size.class,
                description = "How much it may take. Default: a disk's free space, and 1 TiB in a bucket.")
        private @Nullable Long quota;

        @Mixin
        private BucketOptions bucket = new BucketOptions();

        @Override
        int run(Main angel) {
            TargetRoutes.Add request = new TargetRoutes.Add(name, place(place), bucket.login(place), quota);
            TargetRoutes.Target target = angel.withNode(node -> node.call(TargetRoutes.ADD, request));
            angel.output().result(target, text(target) + FILLED);
            return Main.DONE;
        }
    }

    @Command(name = "set", description = "Change a target's name, place or quota, or replace a copy that is gone.")
    static final class Change extends Subcommand {
        @Parameters(paramLabel = "NAME")
        private String name = "";

        @Option(names = "--name", paramLabel = "NEW", description = "What to call it. It may be away.")
        private @Nullable String newName;

        @Option(
                names = "--place",
                paramLabel = "DIR|s3://BUCKET/PREFIX",
                description = "Where its copy is now. For a bucket, the keys are read anew.")
        private @Nullable String place;

        @Option(
                names = "--quota",
                paramLabel = "SIZE",
                converter = Arguments.Size.class,
                description = "How much it may take.")
        private @Nullable Long quota;

        @Option(
                names = "--replace",
                description = "It was wiped or replaced: begin a new copy in its place. Mount the disk first.")
        private boolean replace;

        @Mixin
        private BucketOptions bucket = new BucketOptions();

        @Override
        int run(Main angel) {
            TargetRoutes.Change request = new TargetRoutes.Change(
                    name,
                    newName,
                    place == null ? null : place(place),
                    bucket.login(Objects.requireNonNullElse(place, "")),
                    quota,
                    replace);
            TargetRoutes.Target target = angel.withNode(node -> node.call(TargetRoutes.SET, request));
            angel.output().result(target, text(target) + (replace ? FILLED : ""));
            return Main.DONE;
        }
    }

    @Command(name = "list", description = "List targets, with what each stores.")
    static final class ListAll extends Subcommand {
        @Override
        int run(Main angel) {
            List<TargetRoutes.Target> targets =
                    List.of(angel.<TargetRoutes.Target[]>withNode(node -> node.call(TargetRoutes.LIST)));
            angel.output()
                    .result(
                            targets,
                            targets.isEmpty()
                                    ? "No targets yet: run 'angel target add'."
                                    : targets.stream().map(TargetCommand::text).collect(Collectors.joining("\n")));
            return Main.DONE;
        }
    }

    @Command(name = "remove", description = "Stop using a target. Its copy stays there, unless it is wiped.")
    static final class Remove extends Subcommand {
        @Parameters(paramLabel = "NAME")
        private String name = "";

        @Option(names = "--wipe", description = "Destroy the copy there, so that no erasure waits for it.")
        private boolean wipe;

        @Mixin
        private HostRemovalOptions removal = new HostRemovalOptions();

        @Override
        int run(Main angel) {
            if (!removal.prepare(angel, name, "")) {
                return Main.DONE;
            }
            TargetRoutes.Target target =
                    angel.withNode(node -> node.call(TargetRoutes.REMOVE, new TargetRoutes.Remove(name, wipe)));
            angel.output()
                    .result(
                            target,
                            (wipe && target.trouble() != null
                                            ? "%s is no longer a target. " + target.trouble()
                                            : wipe
                                                    ? "%s is no longer a target, and the copy there is destroyed."
                                                    : "%s is no longer a target. The copy there stays, out of reach of erasures, until you add it again.")
                                    .formatted(target.host().name()));
            return Main.DONE;
        }
    }
}
