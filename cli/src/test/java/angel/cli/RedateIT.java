package angel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import angel.node.Home;
import angel.node.Setup;
import angel.node.Surroundings;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A home that was set up with the clock years ahead gets true dates, by the command and by the page. */
class RedateIT extends Machines {
    private Machine owner;

    @BeforeEach
    void setUpWithTheClockAhead() {
        owner = machine("owner");
        Surroundings real = Surroundings.real();
        InstantSource ahead = InstantSource.offset(real.clock(), Duration.ofDays(3650));
        real.disk().createFolders(owner.home);
        Setup.run(
                new Home(owner.home, real.disk()),
                "owner",
                new Surroundings(real.disk(), ahead, real.random(), real.network(), real.executor()),
                phrase -> {});
        owner.serve();
        owner.put("f", "text");
    }

    private Instant dateOfTheFile() {
        return Instant.parse(owner.json("history", "/f").get(0).get("time").asText());
    }

    @Test
    void theWarningNamesTheCommandWhichAsksFirst() {
        assertThat(owner.run("status").out()).contains("angel redate");
        assertThat(owner.runWithInput("no\n", "redate").exit()).isEqualTo(1);
        assertThat(dateOfTheFile()).isAfter(Instant.now().plus(Duration.ofDays(3600)));

        assertThat(owner.json("redate", "--yes").get("seconds").asLong()).isPositive();

        assertThat(dateOfTheFile()).isBefore(Instant.now());
        assertThat(owner.run("status").out()).doesNotContain("angel redate");
    }

    @Test
    void thePageOffersTheSame() throws IOException {
        try (Browser browser = new Browser(folder)) {
            browser.open(owner.json("ui").get("url").asText());
            browser.click("The clock is right");
            browser.click("Correct the dates");
            browser.see("No change is dated in the future any more.");
            browser.seeNo("The clock is right");
            assertThat(browser.consoleErrors()).isEmpty();
        }
        assertThat(dateOfTheFile()).isBefore(Instant.now());
    }
}
