package angel.graph.backup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Folders;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** Changing the interval and excludes of a backup. */
@EnabledOnOs(OS.LINUX)
class ChangeTest extends BackupFixture {
    @Test
    void addingAgainNamesTheExcludesThatGo() {
        add(source, "/b", "private/", "*.tmp");

        Backups.Changed changed = backups.add(plan.source(), plan.target(), EVERY, List.of("*.tmp", "*.o"), false);

        assertThat(changed.noLongerExcluded()).containsExactly("private/");
        assertThat(changed.plan().excludes()).containsExactly("*.tmp", "*.o");
    }

    @Test
    void aChangeKeepsWhatIsNotGivenAndNeedsNoSource() {
        add(source, "/b", "private/", "*.tmp");
        Folders.delete(source);

        backups.change(plan, Duration.ofHours(2), List.of(), List.of());
        backups.change(plan, null, List.of("*.o", "private/"), List.of());
        assertThat(backups.change(plan, null, List.of(), List.of("*.tmp")).noLongerExcluded())
                .containsExactly("*.tmp");
        restart();

        Plan changed = backups.list().get(0).plan();
        assertThat(changed.id()).isEqualTo(plan.id());
        assertThat(changed.every()).isEqualTo(Duration.ofHours(2));
        assertThat(changed.excludes()).containsExactly("private/", "*.o");
    }

    @Test
    void aChangeWithOneMistakeChangesNothing() {
        Plan before = add(source, "/b", "private/");

        assertThatThrownBy(() -> backups.change(plan, Duration.ofHours(2), List.of(), List.of("private")))
                .hasMessageContaining("not among the excludes");
        assertThatThrownBy(() -> backups.change(plan, Duration.ZERO, List.of("*.o"), List.of()))
                .hasMessageContaining("--every");
        assertThatThrownBy(() -> backups.change(plan, null, List.of("[z-a]"), List.of("private/")))
                .hasMessageContaining("[z-a]");

        assertThat(backups.list().get(0).plan()).isEqualTo(before);
    }
}
