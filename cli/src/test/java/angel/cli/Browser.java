package angel.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Programs;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.logging.Level;
import org.openqa.selenium.By;
import org.openqa.selenium.ElementNotInteractableException;
import org.openqa.selenium.Keys;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.StaleElementReferenceException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

/** Headless Chromium, driven by what a person sees: labels and text. */
final class Browser implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofMinutes(1);
    /** With a dialog open, nothing behind it can be used. */
    private static final String FIND = """
            const within = [...document.querySelectorAll('dialog[open]')].at(-1) ?? document;
            return [...within.querySelectorAll(arguments[0])].find((element) => element.checkVisibility()
                && (element.ariaLabel ?? element.textContent).trim().startsWith(arguments[1])) ?? null;
            """;

    final Path downloads;

    private final ChromeDriver driver;
    private final String axe;

    Browser(Path folder) throws IOException {
        downloads = Files.createDirectories(folder.resolve("downloads"));
        ChromeOptions options = new ChromeOptions()
                .setBinary(Programs.require("chromium").toFile())
                .addArguments(
                        "--headless",
                        "--disable-gpu",
                        "--disable-quic",
                        "--no-first-run",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--disable-dev-shm-usage",
                        "--hide-scrollbars",
                        "--lang=en-GB",
                        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                        "--user-data-dir=" + folder.resolve("profile"))
                .setExperimentalOption(
                        "prefs",
                        Map.of(
                                "download.default_directory",
                                downloads.toString(),
                                "profile.default_content_setting_values.automatic_downloads",
                                1));
        if (System.getProperty("user.name").equals("root")) {
            // It does not start as root otherwise.
            options.addArguments("--no-sandbox");
        }
        options.setCapability("goog:loggingPrefs", Map.of(LogType.BROWSER, "ALL"));
        driver = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(Programs.require("chromedriver").toFile())
                        .build(),
                options);
        try (InputStream in = Browser.class.getResourceAsStream("/axe.min.js")) {
            axe = new String(in.readAllBytes(), UTF_8);
        }
        look(false, false);
    }

    void open(String url) {
        driver.get(url);
    }

    /** As on a phone or a desktop, in the dark theme or the light. */
    void look(boolean phone, boolean dark) {
        driver.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of(
                        "width",
                        phone ? 360 : 1200,
                        "height",
                        phone ? 740 : 760,
                        "deviceScaleFactor",
                        1,
                        "mobile",
                        false));
        driver.executeCdpCommand(
                "Emulation.setEmulatedMedia",
                Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", dark ? "dark" : "light"))));
    }

    Object run(String script, Object... arguments) {
        return driver.executeScript(script, arguments);
    }

    /** Tries again while the page is still drawing. */
    private void until(String what, BooleanSupplier done) {
        for (long deadline = System.nanoTime() + PATIENCE.toNanos();
                System.nanoTime() < deadline;
                LockSupport.parkNanos(50_000_000)) {
            try {
                if (done.getAsBoolean()) {
                    return;
                }
            } catch (StaleElementReferenceException | ElementNotInteractableException e) {
                // It was redrawn or covered just then.
            }
        }
        throw new AssertionError("Waited for %s. The page says:%n%s%n%s".formatted(what, text(), consoleErrors()));
    }

    private void with(String selector, String label, Consumer<WebElement> action) {
        until(label, () -> {
            Optional<WebElement> found = Optional.ofNullable((WebElement) run(FIND, selector, label));
            found.ifPresent(action);
            return found.isPresent();
        });
    }

    void click(String label) {
        with("a, button, summary, label", label, WebElement::click);
    }

    /** By keyboard alone: Tab until it has the focus, then Enter. */
    void tabTo(String label) {
        until(label, () -> {
            driver.switchTo().activeElement().sendKeys(Keys.TAB);
            return driver.switchTo().activeElement().getText().equals(label);
        });
        driver.switchTo().activeElement().sendKeys(Keys.ENTER);
    }

    void type(String label, String text) {
        with("label, input[aria-label]", label, found -> {
            WebElement control = (WebElement) run("return arguments[0].control ?? arguments[0]", found);
            if (!control.getTagName().equals("select") && !"range".equals(control.getDomAttribute("type"))) {
                control.clear();
            }
            control.sendKeys(text);
        });
    }

    void upload(Path file) {
        see("Upload");
        driver.findElement(By.cssSelector("input[type=file]")).sendKeys(file.toString());
    }

    String text() {
        return (String) run("return document.body.innerText");
    }

    void see(String text) {
        until(text, () -> text().contains(text));
    }

    void seeNo(String text) {
        until("the end of " + text, () -> !text().contains(text));
    }

    List<String> texts(String selector) {
        return ((List<?>) run(
                        "return [...document.querySelectorAll(arguments[0])].map((each) => each.textContent)",
                        selector))
                .stream().map(String::valueOf).toList();
    }

    /** Since the last call. */
    List<String> consoleErrors() {
        return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
                .filter(entry -> entry.getLevel().intValue() >= Level.WARNING.intValue())
                .map(LogEntry::getMessage)
                .toList();
    }

    /** Holds what shows now to the rules of accessibility, and leaves a picture of it in {@code target/screenshots}. */
    void inspect(String name) throws IOException {
        Files.write(
                Files.createDirectories(Path.of("target/screenshots")).resolve(name + ".png"),
                driver.getScreenshotAs(OutputType.BYTES));
        if (run("return window.axe ? true : null") == null) {
            run(axe);
        }
        assertThat((List<?>) driver.executeAsyncScript("""
                axe.run({resultTypes: ['violations']}).then(({violations}) => arguments[0](violations
                    .filter(({impact}) => impact === 'serious' || impact === 'critical')
                    .map(({id, nodes}) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`)));
                """))
                .as("axe-core on " + name)
                .isEmpty();
        assertThat(run("return document.documentElement.scrollWidth <= innerWidth"))
                .as(name + " fits the width")
                .isEqualTo(true);
        assertThat(texts("img:not([src='/icon.svg'])"))
                .as("markup that a name became")
                .isEmpty();
        assertThat(consoleErrors()).as("the console on " + name).isEmpty();
    }

    @Override
    public void close() {
        driver.quit();
    }
}
