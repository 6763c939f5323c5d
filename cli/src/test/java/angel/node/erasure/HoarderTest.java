package angel.node.erasure;

import static angel.node.erasure.Bytes.ascii;
import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Decoder;
import angel.cli.Plaintext;
import angel.graph.clone.Ref;
import angel.keys.secret.Phrase;
import angel.node.SettingRoutes;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Every byte ever written but to key files, the key files as they are, and the phrase, open nothing that was erased. */
class HoarderTest {
    private final Hoard hoard = new Hoard();
    private Neighbours nodes;
    private Resident owner;
    private Resident attic;
    private Resident cellar;
    private Phrase phrase;
    private Biography life;

    @BeforeEach
    void pair(@TempDir Path folder) {
        nodes = new Neighbours(folder);
        owner = nodes.add("owner");
        attic = nodes.add("attic");
        cellar = nodes.add("cellar");
        nodes.all().forEach(hoard::watch);
        phrase = owner.init();
        for (Resident host : List.of(attic, cellar)) {
            host.init();
            owner.befriend(host);
        }
        life = new Biography(nodes, owner, hoard);
        life.settle();
    }

    @AfterEach
    void stop() {
        nodes.close();
        hoard.close();
    }

    @Test
    void opensAllThatRemainsAndNothingErasedUnlessGivenAnOlderKey() throws GeneralSecurityException {
        life.live();
        byte[] olderEpochKey = epochKey();
        life.erase();

        Hoarder hoarder = hoarder(List.of());
        assertReads(hoarder, life.staying, life.expired);
        hoarder.learn(List.of(olderEpochKey));
        assertThat(readBy(hoarder)).containsAll(life.erased);

        life.expire();
        hoarder = hoarder(List.of());
        assertReads(hoarder, life.staying);
        // Without a threshold, one host that has kept its envelopes is enough.
        hoarder.learn(hoard.keyFilesEver(attic));
        assertThat(readBy(hoarder)).containsAll(life.erased).containsAll(life.expired);
        // These open the intent logs too, which have every name that there ever was.
        hoarder.learn(hoard.keyFilesEver(owner));
        assertReads(hoarder, life.staying, life.erased, life.expired, life.fleeting);

        // The hoarder looks for keys only in key files and in what it opens, and misses none that way.
        Plaintext keys = new Plaintext();
        hoarder.fittingKeys().forEach(keys::add);
        assertThat(hoard.bytes().flatMap(bytes -> keys.foundIn(bytes).stream())).isEmpty();
    }

    @Test
    void underAThresholdOfTwoItTakesTwoHostsThatKeptEveryShareAndEnvelope() throws GeneralSecurityException {
        owner.api().call(SettingRoutes.CONFIG, new SettingRoutes.Query("escrow.threshold", "2"));
        life.settle();
        life.live();
        life.erase();
        assertReads(hoarder(hoard.keyFilesEver(attic)), life.staying, life.expired);

        life.expire();
        nodes.clock.advance(Duration.ofDays(7));
        life.settle();
        Hoarder hoarder = hoarder(hoard.keyFilesEver(attic));
        assertReads(hoarder, life.staying);

        hoarder.learn(hoard.keyFilesEver(cellar));
        assertThat(readBy(hoarder)).containsAll(life.erased).containsAll(life.expired);
    }

    private Hoarder hoarder(List<byte[]> oldKeyFiles) throws GeneralSecurityException {
        Hoarder hoarder = new Hoarder(hoard, phrase);
        hoarder.learn(Stream.concat(hoard.keyFilesNow().stream(), oldKeyFiles.stream())
                .toList());
        return hoarder;
    }

    private byte[] epochKey() {
        Decoder slot = new Decoder(owner.disk.readAll(owner.home.resolve("keys/epoch")));
        slot.raw(1 + Long.BYTES);
        Decoder record = new Decoder(slot.bytes());
        record.u8();
        Ref.read(record);
        return record.raw(Primitives.KEY_BYTES);
    }

    @SafeVarargs
    private void assertReads(Hoarder hoarder, Set<String>... expected) {
        Set<String> all = new TreeSet<>();
        for (Set<String> texts : expected) {
            all.addAll(texts);
        }
        Set<String> read = readBy(hoarder);
        assertThat(read.stream().filter(text -> !all.contains(text)))
                .as("read, but should be forgotten")
                .isEmpty();
        assertThat(all.stream().filter(text -> !read.contains(text)))
                .as("not read")
                .isEmpty();
    }

    /** The names and contents that it has opened, or that were written in the clear. */
    private Set<String> readBy(Hoarder hoarder) {
        Plaintext texts = new Plaintext();
        Stream.of(life.staying, life.erased, life.expired, life.fleeting)
                .flatMap(Set::stream)
                .forEach(text -> assertThat(texts.add(ascii(text))).isOne());
        return Stream.of(hoarder.opened().stream(), hoard.bytes(), hoard.keyFilesNow().stream())
                .flatMap(source -> source.flatMap(bytes -> texts.foundIn(bytes).stream()))
                .collect(Collectors.toCollection(TreeSet::new));
    }
}
