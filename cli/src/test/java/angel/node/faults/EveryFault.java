package angel.node.faults;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** All faults at all steps, for {@code bench/faults}. Its name keeps it out of {@code mvn verify}. */
class EveryFault {
    @ParameterizedTest
    @EnumSource
    void isSurvived(Work work) {
        List<Long> range = Arrays.stream(System.getProperty("seeds").split("-", -1))
                .map(Long::valueOf)
                .toList();
        int crashes = 0;
        int errors = 0;
        int fullDisks = 0;
        for (long seed = range.get(0); seed <= range.get(1); seed++) {
            Ordeal ordeal = new Ordeal(work, seed);
            crashes += ordeal.cutThePower(List.of(FragileDisk.Cut.values()), file -> false);
            errors += ordeal.meet(Ordeal.Fault.IO_ERROR);
            fullDisks += ordeal.meet(Ordeal.Fault.FULL_DISK);
        }
        System.out.printf("%s: %d crashes, %d I/O errors, %d full disks%n", work, crashes, errors, fullDisks);
        assertThat(List.of(crashes, errors, fullDisks)).allMatch(count -> count > 0);
    }
}
