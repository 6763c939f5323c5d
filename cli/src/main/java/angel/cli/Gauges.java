package angel.cli;

import angel.admin.Api;
import angel.admin.BackupRoutes;
import angel.admin.FileRoutes;
import angel.admin.FriendRoutes;
import angel.admin.FriendStatus;
import angel.base.Failure;
import angel.base.Sizes;
import angel.graph.backup.LocalNames;
import angel.graph.tree.TreePath;
import java.io.IOException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Finds out, for {@link Progress}, how much of each kind of long work is done, and how much there is. */
final class Gauges {
    private Gauges() {}

    /** A backup that has run before has about as many files again. A first one copies all that is in its folder. */
    static Supplier<Progress.Step> backup(Api node) {
        Map<String, Long> sizes = new HashMap<>();
        return () -> {
            BackupRoutes.SoFar soFar = node.call(BackupRoutes.BACKUP_PROGRESS);
            String text = BackupText.of("Backing up", soFar);
            for (BackupRoutes.Backup backup : node.call(BackupRoutes.LIST)) {
                if (backup.running() && backup.lastSuccess() != null) {
                    return new Progress.Step(text, soFar.files(), backup.files());
                } else if (backup.running() && backup.excludes().isEmpty()) {
                    return new Progress.Step(
                            text,
                            soFar.bytes(),
                            sizes.computeIfAbsent(backup.source(), source -> bytesBelow(LocalNames.path(source))));
                }
            }
            return new Progress.Step(text, 0, 0);
        };
    }

    static Supplier<Progress.Step> restore(Api node, String path, @Nullable Instant at) {
        LongSupplier total = once(() -> sizeOnDrive(node, path, Objects.toString(at, null)));
        return () -> {
            BackupRoutes.SoFar soFar = node.call(BackupRoutes.RESTORE_PROGRESS);
            return new Progress.Step(BackupText.of("Restoring", soFar), soFar.bytes(), total.getAsLong());
        };
    }

    private static long sizeOnDrive(Api node, String typed, @Nullable String at) {
        try {
            TreePath path = TreePath.parse(typed);
            if (path.isRoot()) {
                FileRoutes.Listing top = node.call(FileRoutes.LIST, new FileRoutes.Query("/", at, null, null, false));
                return top.next() == null
                        ? top.entries().stream()
                                .mapToLong(FileRoutes.Line::size)
                                .sum()
                        : 0;
            }
            return node
                    .call(FileRoutes.LIST, new FileRoutes.Query(path.parent().toString(), at, path.name(), null, false))
                    .entries()
                    .stream()
                    .filter(line -> line.name().equals(path.name()))
                    .mapToLong(FileRoutes.Line::size)
                    .sum();
        } catch (Failure e) {
            // What is restored may be in no listing any more, and then goes without a bar.
            return 0;
        }
    }

    static Supplier<Progress.Step> export(Api node, FriendRoutes.Export request) {
        LongSupplier total = once(() -> Arrays.stream(node.call(FriendRoutes.LIST))
                .filter(friend -> friend.name().equalsIgnoreCase(request.name()))
                .mapToLong(FriendStatus::storedHere)
                .sum());
        return () -> {
            long written = bytesBelow(LocalNames.path(request.folder()).resolve("store/packs"));
            return new Progress.Step("Exporting: " + Sizes.format(written), written, total.getAsLong());
        };
    }

    /** Put off until the first redraw, so that quick work and scripts never pay for it. */
    private static LongSupplier once(LongSupplier costly) {
        AtomicLong known = new AtomicLong(-1);
        return () -> {
            if (known.get() < 0) {
                known.set(costly.getAsLong());
            }
            return known.get();
        };
    }

    private static long bytesBelow(Path folder) {
        AtomicLong bytes = new AtomicLong();
        try {
            Files.walkFileTree(folder.toRealPath(), new SimpleFileVisitor<>() {
                @Override
                public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
                    bytes.addAndGet(attributes.isRegularFile() ? attributes.size() : 0);
                    return FileVisitResult.CONTINUE;
                }

                @Override
                public FileVisitResult visitFileFailed(Path file, IOException e) {
                    return FileVisitResult.CONTINUE;
                }
            });
            return bytes.get();
        } catch (IOException e) {
            // The work itself reports what cannot be read.
            return 0;
        }
    }
}
