package angel.graph.tree;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Failure;
import angel.graph.clone.Targets;
import angel.keys.ResourceId;
import angel.keys.Token;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Random changes with erasures among them. Each must take whole files and their names, and leave every other version as it was. */
class EraseModelTest {
    @TempDir
    Path folder;

    /** Everything that a tree's bodies say. */
    private static final class Census {
        final Map<ResourceId, List<String>> texts = new HashMap<>();
        final Set<ResourceId> named = new HashSet<>();
        final Set<ResourceId> alive = new HashSet<>();
        final Set<Place> entries = new HashSet<>();

        Census(Past state) {
            visit(state, state.root().top(), true);
            for (Place place : state.root().places().all(state.vault())) {
                assertThat(entries).as("the entry of a place").contains(place);
            }
        }

        private void visit(Past state, Entry entry, boolean isPresent) {
            named.add(entry.id());
            assertThat(state.root().resolve(state.vault(), entry))
                    .as("what a name leads to")
                    .isPresent();
            if (entry.link() == null) {
                return;
            }
            if (isPresent) {
                alive.add(entry.id());
            }
            Resource resource = entry.load(state.vault());
            if (resource.isFolder()) {
                resource.entries().all(state.vault()).forEach(child -> {
                    entries.add(Place.of(child, entry.id()));
                    visit(state, child, isPresent && child.isPresent());
                });
            } else {
                texts.put(
                        entry.id(),
                        resource.versions(state.vault())
                                .map(version -> text(state.vault(), version))
                                .toList());
            }
        }

        private static String text(Vault vault, Version version) {
            try (InputStream in = new ContentStream(vault, version.content(), 0)) {
                return new String(in.readAllBytes(), UTF_8);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    private static Census census(TestTree t) {
        try (Snapshot now = t.tree().snapshot()) {
            return new Census(now.past());
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5, 6})
    void anErasureTakesWhatItSaysAndNothingElse(long seed) {
        Random random = new Random(seed);
        TreeModel model = new TreeModel(random);
        Set<String> everUsed = new TreeSet<>();
        int erasures = 0;
        try (TestTree t = new TestTree(folder, seed)) {
            for (int step = 1; step <= 240; step++) {
                t.clock().advance(Duration.ofSeconds(1));
                model.step(t);
                everUsed.addAll(model.now().keySet());
                if (random.nextInt(4) == 0) {
                    t.tree().endEpoch();
                }
                if (step % 12 == 0 && !everUsed.isEmpty()) {
                    erasures += erase(t, model, List.copyOf(everUsed).get(random.nextInt(everUsed.size()))) ? 1 : 0;
                }
            }
            Map<ResourceId, List<String>> last = census(t).texts;
            assertThat(t.own().collectGarbage()).isTrue();
            t.reopen();
            assertThat(census(t).texts).isEqualTo(last);
        }
        assertThat(erasures).isGreaterThan(5);
    }

    private static boolean erase(TestTree t, TreeModel model, String name) {
        TreePath path = TreePath.parse(name);
        t.tree().endEpoch();
        Census before = census(t);
        Eraser.Done done;
        try {
            done = t.tree().eraser().erase(path, null, null);
        } catch (Failure e) {
            assertThat(e).hasMessageMatching("There is nothing at .*|.* has moved to .*");
            assertThat(model.now()).doesNotContainKey(name);
            return false;
        }
        model.remove(name);
        Set<ResourceId> exposed = new HashSet<>();
        t.own().obliterator().targets(done.order().id()).orElseThrow().forEach(new Targets.Visitor() {
            @Override
            public void file(ResourceId id, Token token) {
                exposed.add(id);
            }

            @Override
            public void folder(ResourceId id, Token token) {
                exposed.add(id);
            }
        });
        Census after = census(t);
        before.texts.keySet().removeAll(exposed);
        before.named.removeAll(exposed);
        assertThat(t.everything()).isEqualTo(model.now());
        assertThat(after.texts).isEqualTo(before.texts);
        assertThat(after.named).isEqualTo(before.named);
        try (Snapshot now = t.tree().snapshot()) {
            assertThat(now.past().stays(path))
                    .as("what still shows at %s", path)
                    .allMatch(stay -> after.alive.contains(stay.entry().id())
                            && !stay.folder().entry().isPresent());
        }
        return true;
    }
}
