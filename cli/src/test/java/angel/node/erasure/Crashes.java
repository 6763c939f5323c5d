package angel.node.erasure;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;

/** Watches a home, and collects what a crash before each step would leave of it. */
final class Crashes implements Consumer<WatchedDisk.Step> {
    private final Path home;
    private final Map<Image, String> images = new LinkedHashMap<>();
    /** What the files with unsynced writes held before those. */
    private final Map<Path, ByteBuffer> synced = new HashMap<>();

    Crashes(Path home) {
        this.home = home;
    }

    /** Each different outcome, and how it came about. */
    Map<Image, String> images() {
        return images;
    }

    @Override
    public void accept(WatchedDisk.Step step) {
        Image now = Image.of(home);
        images.putIfAbsent(now, "killed before the " + step);
        images.putIfAbsent(now.with(synced), "power lost before the " + step);
        Path file = home.relativize(step.file());
        ByteBuffer before = now.files().get(file);
        if (step.kind() == WatchedDisk.Kind.SYNC) {
            synced.remove(file);
        } else if (step.kind() == WatchedDisk.Kind.WRITE && before != null) {
            synced.putIfAbsent(file, before);
            int half = step.bytes().length / 2;
            int start = Math.toIntExact(step.position());
            byte[] torn = Arrays.copyOf(Bytes.of(before), Math.max(before.remaining(), start + half));
            System.arraycopy(step.bytes(), 0, torn, start, half);
            images.putIfAbsent(now.with(Map.of(file, ByteBuffer.wrap(torn))), "halfway through the " + step);
        }
    }
}
