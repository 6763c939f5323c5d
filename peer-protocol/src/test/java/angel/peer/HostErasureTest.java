package angel.peer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Encoder;
import angel.base.Folders;
import angel.graph.clone.Clone;
import angel.graph.clone.Clones;
import angel.graph.clone.Coverage;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Head;
import angel.graph.clone.Header;
import angel.graph.clone.Obliterator;
import angel.graph.clone.Order;
import angel.graph.clone.Ref;
import angel.graph.clone.Refusal.Reason;
import angel.graph.clone.Targets;
import angel.graph.clone.Terms;
import angel.graph.tree.Eraser;
import angel.graph.tree.TreePath;
import angel.keys.Envelope;
import angel.keys.ErasureId;
import angel.keys.ObjectId;
import angel.keys.Purpose;
import angel.keys.ResourceId;
import angel.keys.Token;
import angel.keys.secret.EraKey;
import angel.keys.secret.NodeKeys;
import angel.keys.secret.SealingKey;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.LongConsumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** What a host does about orders and holds, through its real port. */
class HostErasureTest extends PairedHost {
    private static final Duration WEEK = Duration.ofDays(7);

    private Clone held() {
        return hosting.clones().of(owner.keys().owner());
    }

    private Order erase(String path) {
        return owner.tree().eraser().erase(TreePath.parse(path), null, null).order();
    }

    private Targets targets(Order order) {
        return owner.own().obliterator().targets(order.id()).orElseThrow();
    }

    private Obliterator.Progress after(Duration time, Order order) {
        Duration left = time;
        do {
            Duration step = Collections.min(List.of(left, Duration.ofDays(1)));
            left = left.minus(step);
            hosting.clock().advance(step);
            held().obliterator().enforce(friends.all().get(0).terms());
        } while (!left.isZero());
        return held().obliterator().progress(order.id()).orElseThrow();
    }

    private GraphObject blockOf(Envelope head) {
        List<Ref> refs = new ArrayList<>();
        owner.own().inventory(head.root()).orElseThrow().forEach(refs::add);
        return owner.own()
                .read(refs.stream()
                        .max(Comparator.comparingInt(Ref::size))
                        .orElseThrow()
                        .id())
                .orElseThrow();
    }

    private GraphObject pushSecret() {
        owner.put("/secret", owner.noise(100_000));
        push();
        return blockOf(head());
    }

    private static Order signedBy(NodeKeys keys, Targets targets, long seed) {
        Order.Subject subject =
                Order.Subject.of(ErasureId.random(new Random(seed)), Instant.EPOCH, Instant.EPOCH, targets);
        return Order.sign(
                keys.generation(),
                subject,
                new Order.Effect(1, 99, 0, Instant.parse("2100-01-01T00:00:00Z")),
                keys::sign);
    }

    private static Targets madeUp(int tokens) {
        Random random = new Random(tokens);
        Targets.Builder targets = new Targets.Builder();
        for (int n = 0; n < tokens; n++) {
            byte[] token = new byte[Token.BYTES];
            random.nextBytes(token);
            targets.file(ResourceId.random(random), new Token(token));
        }
        return targets.build();
    }

    @Test
    void aFileGoesAtOnceWhileItsRevisionStaysWholeUntilTheNextIs() {
        GraphObject block = pushSecret();
        Envelope old = head();
        Order order = erase("/secret");

        there.present(order, targets(order));

        assertThat(there.targets(there.orders().get(0)).orElseThrow().bytes())
                .isEqualTo(targets(order).bytes());
        assertThat(there.heads())
                .singleElement()
                .matches(head -> head.isWhole() && head.root().equals(old.root()));
        assertThat(after(Duration.ZERO, order).settled()).isNull();
        hosting.reopen(() -> Folders.delete(hosting.home().resolve("store/index")));
        held().replica(Terms.UNLIMITED).receive(List.of(), (refs, sink) -> sink.accept(block));
        assertThat(held().contains(block.id())).isFalse();
        assertThat(held().replica(Terms.UNLIMITED).wanted(old.root(), Coverage.WHOLE, 0))
                .isEmpty();
    }

    @Test
    void anErasedFolderStaysWhileAnOlderRevisionReachesThroughIt() {
        owner.mkdir("/d");
        owner.put("/d/moved out", "stays");
        push();
        Envelope old = head();
        long objects = count(old);
        owner.move("/d/moved out", "/out");
        Order order = erase("/d");

        there.present(order, targets(order));
        assertThat(count(old)).isEqualTo(objects);
        List<ObjectId> folders = new ArrayList<>();
        targets(order).forEach(new Targets.Visitor() {
            @Override
            public void folder(ResourceId id, Token token) {
                held().inventory(old.root())
                        .orElseThrow()
                        .forEach(ref -> folders.addAll(id.equals(ref.child()) ? List.of(ref.id()) : List.of()));
            }
        });
        push();

        assertThat(after(Duration.ZERO, order).settled()).isNotNull();
        assertThat(folders).hasSize(1).noneMatch(held()::contains);
        assertThat(there.heads()).singleElement().matches(Head::isWhole);
    }

    private long count(Envelope head) {
        List<Ref> refs = new ArrayList<>();
        assertThat(held().inventory(head.root()).orElseThrow().forEach(refs::add))
                .isZero();
        return refs.size();
    }

    @Test
    void ordersThatTheOwnerDidNotSignOrThatAreTooManyChangeNothing() {
        pushSecret();
        Order genuine = erase("/secret");
        Targets flood = madeUp(30_000);

        assertRefused(
                Reason.INVALID,
                "another owner",
                () -> there.present(signedBy(stranger(), targets(genuine), 1), targets(genuine)));
        assertRefused(
                Reason.INVALID, "not those that the order was signed for", () -> there.present(genuine, madeUp(1)));
        assertRefused(Reason.FULL, "There is room for", () -> there.present(signedBy(owner.keys(), flood, 2), flood));

        long before = held().usedBytes();
        there.present(signedBy(owner.keys(), madeUp(1000), 3), madeUp(1000));
        assertThat(held().usedBytes()).isEqualTo(before);
        assertThat(there.heads()).singleElement().matches(Head::isWhole);
    }

    @Test
    void aMachineThatWasReplacedGivesNoOrders() {
        GraphObject block = pushSecret();
        Order order = erase("/secret");
        Peer recovered = dialAs(NodeKeys.certify(owner.phrase(), 2, new Random(5)));
        recovered.greet(CARD);

        assertThatThrownBy(() -> recovered.replica(owner.keys().owner()).present(order, targets(order)))
                .hasMessageContaining("has since replaced");
        assertThat(held().contains(block.id())).isTrue();
    }

    @Test
    void newGenerationsOverdrawAFullQuotaOnlySoFar() {
        // With no whole revision in it, nothing is ever collected.
        Clone clone = closing(new Clones(hosting.disk(), folder.resolve("empty"), hosting.clock()))
                .of(owner.keys().owner());
        Terms full = new Terms(1 << 20, 0, false);
        Header genuine = Header.of(root(head()));
        Random random = new Random(1);
        LongConsumer offerAs = generation -> {
            NodeKeys keys = NodeKeys.certify(owner.phrase(), generation, random);
            Encoder header = new Header(
                            genuine.resource(),
                            keys.generation(),
                            genuine.revision(),
                            genuine.kind(),
                            genuine.tokenHash(),
                            0,
                            genuine.root(),
                            genuine.lineage(),
                            genuine.placement())
                    .begin();
            header.varint(0).raw(new byte[900_000]);
            GraphObject root = GraphObject.ofHeader(
                    header.raw(keys.sign(Purpose.HEADER, header.toBytes())).toBytes());
            clone.replica(full)
                    .offer(
                            keys.escrow(SealingKey.random(random), EraKey.FIRST, root.id(), genuine.revision(), random),
                            root);
        };

        LongStream.of(1, 2).forEach(offerAs);
        assertThatThrownBy(() -> LongStream.range(3, 10).forEach(offerAs)).hasMessageContaining("no room");
        assertThat(clone.usedBytes()).isLessThan(full.quotaBytes() + (2 << 20));
    }

    @Test
    void anOrderGoesWhenItHasExpiredButNoOlderRevisionComesBack() {
        pushSecret();
        Envelope old = head();
        GraphObject oldRoot = root(old);
        Order order = erase("/secret");
        there.present(order, targets(order));
        push();
        assertThat(after(Eraser.ORDERS_LAST.minusDays(1), order).settled()).isNotNull();

        hosting.clock().advance(Duration.ofDays(2));
        held().obliterator().enforce(Terms.UNLIMITED);

        there.present(order, targets(order));
        assertThat(Folders.files(hosting.home().resolve("store/orders"))).isEmpty();
        assertRefused(Reason.STALE, "not newer", () -> there.offer(old, oldRoot));
    }

    @Test
    void aWrongClockDoesNotBringBackAHoldThatWasShortened() {
        Order order = orderUnderAHoldOf(WEEK);
        held().hold().request(Duration.ofDays(1));
        after(WEEK.plusDays(2), order);

        hosting.clock().advance(Duration.ofDays(-3650));
        after(Duration.ZERO, order);
        hosting.clock().advance(Duration.ofDays(3650));

        assertThat(held().hold().length()).isEqualTo(Duration.ofDays(1));
    }

    private Order orderUnderAHoldOf(Duration hold) {
        held().hold().request(hold);
        pushSecret();
        Order order = erase("/secret");
        there.present(order, targets(order));
        push();
        return order;
    }

    @Test
    void aHoldKeepsTheStateAndDelaysTheOrderEvenAfterItIsShortened() {
        held().hold().request(WEEK);
        GraphObject block = pushSecret();
        Envelope old = head();
        Instant then = hosting.clock().instant();
        hosting.clock().advance(Duration.ofHours(1));
        held().hold().request(Duration.ZERO);
        Order order = erase("/secret");
        there.present(order, targets(order));
        push();
        assertThat(dialAs(owner.keys()).lookUp(then).state().envelope())
                .isEqualTo(old)
                .matches(Envelope::hasKey);

        hosting.reopen();
        assertThat(after(WEEK.minusSeconds(1), order).due())
                .isEqualTo(then.plus(Duration.ofHours(1)).plus(WEEK));
        assertThat(held().collectGarbage()).isTrue();
        assertThat(held().contains(block.id())).isTrue();
        assertThat(held().stateAt(then)).isPresent();

        assertThat(after(Duration.ofSeconds(1), order).settled()).isNotNull();
        assertThat(held().contains(block.id())).isFalse();
        assertThat(held().stateAt(then)).isEmpty();
        assertThat(Folders.files(hosting.home().resolve("keys/hold"))).hasSize(1);
    }
}
