package angel.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import angel.base.Failure;
import angel.base.FormatMark;
import angel.base.LocalDisk;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Lets one process at a time into a home. The system drops the lock when its holder dies, so none is ever stale. A
 * holder that serves writes its admin port into the lock file, for commands to find.
 */
public final class HomeLock implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofMinutes(2);
    private static final Duration POLL = Duration.ofMillis(50);
    /** Far past the text, because on Windows a locked stretch cannot be read. */
    private static final long LOCKED_BYTE = 1 << 20;

    private static final Pattern SERVING = Pattern.compile("([0-9]{1,18}) ([0-9]{1,5}) *\n");
    private static final int TEXT_BYTES = 32;

    /** The node that has the home. */
    public record Holder(long pid, int adminPort) {}

    private final Path file;
    private final FileChannel channel;
    private @Nullable Holder holder;

    /** Takes the home, unless a node is serving from it. It waits while another command has it. */
    public HomeLock(Home home) {
        file = home.path().resolve("lock");
        home.disk().createFolders(home.path());
        home.disk().open(file).close();
        try {
            channel = FileChannel.open(file, StandardOpenOption.READ, StandardOpenOption.WRITE);
            acquire(home);
        } catch (IOException e) {
            throw LocalDisk.failure("lock", file, e);
        }
    }

    /** The node that serves from a home, if one does. An empty home is left without a lock file. */
    public static Optional<Holder> servingNode(Home home) {
        if (home.stage() == Home.Stage.EMPTY) {
            return Optional.empty();
        }
        try (HomeLock lock = new HomeLock(home)) {
            return lock.otherNode();
        }
    }

    private void acquire(Home home) throws IOException {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (channel.tryLock(LOCKED_BYTE, 1, false) == null) {
            holder = readHolder();
            if (holder != null) {
                return;
            }
            if (System.nanoTime() > deadline) {
                throw new Failure(
                        "Another Angel command is using %s: wait until it has finished.".formatted(home.path()));
            }
            LockSupport.parkNanos(POLL.toNanos());
        }
        // A newer Angel may have had the home while this one waited.
        FormatMark.requireKnown(home.disk(), home.path());
        write("");
        new Makeover(home).settle();
        if (Files.getFileStore(home.path()).supportsFileAttributeView("posix")) {
            Files.setPosixFilePermissions(home.path(), PosixFilePermissions.fromString("rwx------"));
        }
    }

    private @Nullable Holder readHolder() throws IOException {
        ByteBuffer text = ByteBuffer.allocate(TEXT_BYTES);
        channel.read(text, 0);
        Matcher serving = SERVING.matcher(new String(text.array(), 0, text.position(), UTF_8));
        return serving.matches()
                ? new Holder(Long.parseLong(serving.group(1)), Integer.parseInt(serving.group(2)))
                : null;
    }

    /** Empty if this process has the home. */
    public Optional<Holder> otherNode() {
        return Optional.ofNullable(holder);
    }

    /** Tells commands where to find this process, or, with no port, that they must wait for the home. */
    void announce(OptionalInt adminPort) {
        try {
            write(adminPort.isPresent() ? ProcessHandle.current().pid() + " " + adminPort.getAsInt() : "");
        } catch (IOException e) {
            throw LocalDisk.failure("write", file, e);
        }
    }

    // Always the same length and in place, so that it works on a full disk.
    private void write(String text) throws IOException {
        channel.write(ByteBuffer.wrap((text + " ".repeat(TEXT_BYTES - 1 - text.length()) + "\n").getBytes(UTF_8)), 0);
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException e) {
            throw LocalDisk.failure("close", file, e);
        }
    }
}
