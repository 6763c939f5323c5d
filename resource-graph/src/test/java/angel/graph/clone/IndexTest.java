package angel.graph.clone;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Failure;
import angel.base.Malformed;
import angel.keys.ObjectId;
import angel.keys.TokenHash;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.h2.mvstore.MVStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class IndexTest {
    @TempDir
    Path folder;

    private final Random random = new Random(7);
    private final Map<ObjectId, TokenHash> present = new LinkedHashMap<>();
    private final List<ObjectId> gone = new ArrayList<>();
    private long offset;

    private byte[] hash() {
        byte[] bytes = new byte[32];
        random.nextBytes(bytes);
        // Many share the bytes that a posting keeps, among them the lowest and the highest there are.
        if (random.nextInt(100) == 0) {
            ByteBuffer.wrap(bytes)
                    .putInt(List.of(Integer.MIN_VALUE, -1, 0, Integer.MAX_VALUE).get(random.nextInt(4)));
        }
        return bytes;
    }

    private void change(Index index, int objects) {
        TokenHash token = new TokenHash(hash());
        for (int n = 0; n < objects; n++) {
            // Now and then a large file, whose postings fill many runs.
            token = n % 20_000 > 1000 && random.nextBoolean() ? new TokenHash(hash()) : token;
            ObjectId id = new ObjectId(hash());
            Location location = new Location(1, offset, 100);
            offset = location.end();
            index.add(id, token, location);
            present.put(id, token);
            if (random.nextInt(5) == 0) {
                ObjectId doomed =
                        random.nextBoolean() ? id : present.keySet().iterator().next();
                index.remove(index.get(doomed));
                present.remove(doomed);
                gone.add(doomed);
            }
            if (index.isCommitDue()) {
                index.commit();
            }
        }
        index.commit();
    }

    private void assertMatches(Index index) {
        verify(index);
        assertThat(present.keySet().stream().filter(id -> index.get(id) == null))
                .isEmpty();
        assertThat(gone.stream().filter(id -> index.get(id) != null)).isEmpty();
        assertThat(index.slice(0, Integer.MAX_VALUE).stream().map(Indexed::id).toList())
                .isEqualTo(List.copyOf(present.keySet()));
        Map<TokenHash, Set<ObjectId>> bearers = new HashMap<>();
        present.forEach((id, token) ->
                bearers.computeIfAbsent(token, key -> new HashSet<>()).add(id));
        assertThat(bearers.entrySet().stream()
                        .filter(token -> !index.likelyBearers(token.getKey()).stream()
                                .map(Indexed::id)
                                .collect(Collectors.toSet())
                                .equals(token.getValue())))
                .isEmpty();
    }

    /** In small slices, as a large index is. */
    private static void verify(Index index) {
        Index.Verification verification = index.beginVerification();
        boolean hasMore;
        do {
            hasMore = index.verifyNext(verification, 100);
        } while (hasMore);
    }

    @Test
    void itFindsWhatItWasGivenAcrossMergesAndRestartsAndStaysSmall() throws IOException {
        Path file = folder.resolve("index");
        for (int objects : List.of(1000, Catalogue.MERGE_AFTER, Catalogue.MERGE_AFTER)) {
            try (Index index = new Index(file.toString())) {
                change(index, objects);
            }
            try (Index index = new Index(file.toString())) {
                assertMatches(index);
            }
        }
        assertThat(Files.size(file) / present.size()).isLessThan(250);
    }

    @Test
    void aMergeThatACrashCutShortIsDoneAgain() {
        Path file = folder.resolve("index");
        try (Index index = new Index(file.toString())) {
            change(index, 3000);
        }
        for (int stopAt : List.of(1, 5, 20)) {
            try (MVStore store = new MVStore.Builder()
                    .fileName(file.toString())
                    .autoCommitDisabled()
                    .open()) {
                Catalogue catalogue = new Catalogue(store);
                catalogue.resume(
                        new Decoder(new Encoder().varint(3000).varint(0).toBytes()));
                AtomicInteger runs = new AtomicInteger();
                assertThatThrownBy(() -> catalogue.merge(() -> {
                            if (runs.incrementAndGet() == stopAt) {
                                throw new Failure("crash");
                            }
                        }))
                        .hasMessage("crash");
            }
            try (Index index = new Index(file.toString())) {
                assertMatches(index);
            }
        }
        try (Index index = new Index(file.toString())) {
            change(index, Catalogue.MERGE_AFTER);
            assertMatches(index);
        }
    }

    @Test
    void aLostRunIsNoticed() {
        Path file = folder.resolve("index");
        try (Index index = new Index(file.toString())) {
            change(index, Catalogue.MERGE_AFTER);
        }
        try (MVStore store = new MVStore.Builder().fileName(file.toString()).open()) {
            var runs = CheckedBytes.openMap(store, "tokens");
            runs.remove(runs.ceilingKey(0L));
        }
        try (Index index = new Index(file.toString())) {
            assertThatThrownBy(() -> verify(index)).isInstanceOf(Malformed.class);
        }
    }
}
