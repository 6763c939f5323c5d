package angel.peer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Encoder;
import angel.base.Folders;
import angel.graph.clone.Challenge;
import angel.graph.clone.Coverage;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Header;
import angel.graph.clone.ObjectKind;
import angel.graph.clone.Proof;
import angel.graph.clone.Ref;
import angel.graph.clone.Refusal.Reason;
import angel.graph.tree.TestTree;
import angel.keys.Envelope;
import angel.keys.ObjectId;
import angel.keys.Purpose;
import angel.keys.TokenHash;
import angel.keys.secret.EraKey;
import angel.keys.secret.SealingKey;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** What a host stores, and what it refuses. */
class HostIntakeTest extends PairedHost {
    @Test
    void aForgedRootIsRefusedWhicheverByteWasChanged() {
        owner.put("/f", "second");
        Envelope head = head();
        SealingKey key = owner.phrase().recoveryKey().open(head, EraKey.FIRST);
        byte[] genuine = root(head).bytes();
        for (int at : new int[] {5, genuine.length / 2, genuine.length - 100, genuine.length - 1}) {
            byte[] bytes = genuine.clone();
            bytes[at] ^= 1;
            GraphObject forged = new GraphObject(bytes, root(head).tokenHash());
            // Even with a genuine envelope for it.
            Envelope envelope = owner.keys().escrow(key, EraKey.FIRST, forged.id(), head.revision(), new Random(at));
            assertRefused(Reason.INVALID, "", () -> there.offer(envelope, forged));
        }
        assertRefused(
                Reason.INVALID,
                "same root",
                () -> there.offer(there.heads().get(0).envelope(), root(head)));
    }

    @Test
    void aChildHeaderWithABadSignatureIsRefusedEvenIfItsParentNamesIt() {
        owner.put("/f", "second");
        Envelope genuine = head();
        GraphObject top =
                owner.own().read(root(genuine).layout().refs().get(0).id()).orElseThrow();
        byte[] bytes = top.bytes().clone();
        bytes[bytes.length - 1] ^= 1;
        GraphObject forged = GraphObject.ofHeader(bytes);
        Encoder naming = Header.of(root(genuine)).begin();
        Ref.writeAll(List.of(forged.ref()), naming);
        GraphObject root = GraphObject.ofHeader(
                naming.raw(owner.keys().sign(Purpose.HEADER, naming.toBytes())).toBytes());
        there.offer(
                owner.keys()
                        .escrow(
                                owner.phrase().recoveryKey().open(genuine, EraKey.FIRST),
                                EraKey.FIRST,
                                root.id(),
                                genuine.revision(),
                                new Random(1)),
                root);
        assertRefused(Reason.INVALID, "signature", () -> deliver(forged));
    }

    @Test
    void anOlderRootIsRefused() {
        Envelope old = head();
        GraphObject oldRoot = root(old);
        owner.put("/f", "second");
        push();
        assertRefused(Reason.STALE, "not newer", () -> there.offer(old, oldRoot));
    }

    @Test
    void aBlockThatDoesNotMatchItsIdIsRefused() {
        owner.put("/f", "second");
        Envelope head = offerOutline();
        GraphObject block = owner.own()
                .read(there.wanted(head.root(), Coverage.WHOLE, 0).get(0).id())
                .orElseThrow();
        GraphObject otherToken = new GraphObject(block.bytes().clone(), new TokenHash(new byte[32]));
        // The id was computed before this, and goes out as the claim.
        block.bytes()[20] ^= 1;
        assertRefused(Reason.INVALID, "does not match", () -> deliver(block));
        assertRefused(Reason.INVALID, "No header names", () -> deliver(otherToken));
    }

    @Test
    void aBlockOrHeaderThatNoHeaderNamesIsRefused() {
        owner.put("/unsent", "x");
        GraphObject top =
                owner.own().read(root(head()).layout().refs().get(0).id()).orElseThrow();
        assertRefused(Reason.INVALID, "No header names", () -> deliver(top));
        GraphObject block =
                new GraphObject(ObjectKind.DATA.begin().raw(owner.noise(100)).toBytes(), top.tokenHash());
        assertRefused(Reason.INVALID, "No header names", () -> deliver(block));
    }

    @Test
    void nothingOverQuotaIsStoredAndTheLastWholeRevisionStays() {
        Envelope whole = head();
        owner.put("/big", owner.noise(40 << 20));
        Envelope head = offerOutline();
        Runnable sendAll = () -> there.receive(there.wanted(head.root(), Coverage.WHOLE, 0), owner.own());
        assertThatThrownBy(sendAll::run).hasMessageContaining("The quota of 4 MiB has no room for more");
        assertRefused(Reason.FULL, "quota", sendAll);
        assertThat(Folders.bytes(
                        hosting.home().resolve("store/packs/" + owner.keys().owner())))
                .isLessThanOrEqualTo(QUOTA);
        assertThat(there.heads().stream().map(held -> Map.entry(held.envelope(), held.coverage())))
                .containsExactly(Map.entry(head, Coverage.OUTLINE), Map.entry(whole, Coverage.WHOLE));
    }

    @Test
    void aFullDiskIsRefusedWithoutNamingAPath() {
        owner.put("/f", "second");
        Envelope head = head();
        hosting.disk().setFull(true);
        assertRefused(Reason.FULL, "The disk there is full.", () -> there.offer(head, root(head)));
    }

    @Test
    void anOlderEnvelopeIsDestroyedOnlyOnceANewerRevisionIsWhole() {
        Envelope old = head();
        owner.put("/f", "second");
        offerOutline();
        assertThat(Folders.holding(hosting.home(), old.toBytes())).isPresent();
        push();
        assertThat(Folders.holding(hosting.home(), old.toBytes())).isEmpty();
        assertThat(there.heads().stream().map(held -> Map.entry(held.envelope(), held.coverage())))
                .containsExactly(Map.entry(head(), Coverage.WHOLE));
    }

    @Test
    void aHeadThatTheNewOneDoesNotDescendFromIsKept() {
        TestTree restored = closing(owner.crashInto(folder.resolve("image")));
        owner.put("/only-here", "x");
        push();
        Envelope forked = head();
        owner = restored;
        for (int n = 0; n < 2; n++) {
            owner.put("/other", "y");
            head();
        }
        push();
        assertThat(hosting.clones().of(owner.keys().owner()).collectGarbage()).isTrue();
        assertThat(there.heads().stream().map(held -> Map.entry(held.envelope(), held.coverage())))
                .containsExactly(Map.entry(head(), Coverage.WHOLE), Map.entry(forked, Coverage.WHOLE));
    }

    @Test
    void aProofNeedsTheBytesAndTheNonce() {
        Envelope head = head();
        List<ObjectId> ids = owner.own().inventory(head.root()).orElseThrow().sample(new Random(1)).stream()
                .map(Ref::id)
                .toList();
        Challenge challenge = Challenge.of(head.root(), ids, new Random(1));
        Proof expected = owner.own().expect(challenge);
        assertThat(expected.failures(challenge, there.prove(challenge))).isEmpty();
        assertThat(expected.failures(challenge, there.prove(Challenge.of(head.root(), ids, new Random(2)))))
                .isEqualTo(ids);

        Folders.rot(
                hosting.home().resolve("store/packs"),
                owner.own().read(ids.get(1)).orElseThrow().bytes());
        assertThat(expected.failures(challenge, there.prove(challenge))).containsExactly(ids.get(1));
    }
}
