package angel.node.faults;

import static org.assertj.core.api.Assertions.assertThat;

import angel.admin.FriendRoutes;
import angel.graph.clone.Hold;
import angel.node.Erasures;
import angel.node.faults.Pair.Role;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class LongHoldTest {
    /** The owner signs an awaited order again before its year is over. */
    @Test
    void anErasureBecomesFinalAfterTheLongestHold() {
        Pair pair = new Pair(1);
        pair.api(Role.OWNER)
                .call(
                        FriendRoutes.SET,
                        new FriendRoutes.Change("HOST", null, null, null, null, null, Hold.LONGEST.toSeconds()));
        pair.write("/secret", 500);
        pair.sync();
        pair.erase("/secret");
        pair.sync();

        pair.pass(182, Duration.ofDays(2));
        pair.sync();
        assertThat(pair.api(Role.OWNER).call(Erasures.LIST)[0].isFinal()).isFalse();

        pair.pass(2, Duration.ofDays(1));
        pair.sync();
        assertThat(pair.api(Role.OWNER).call(Erasures.LIST)[0].isFinal()).isTrue();
    }
}
