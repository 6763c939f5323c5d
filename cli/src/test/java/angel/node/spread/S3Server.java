package angel.node.spread;

import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** S3Proxy on loopback, in a process of its own because it brings another Jetty. Its buckets are folders. */
public final class S3Server implements AutoCloseable {
    public static final String ACCESS_KEY = "access-for-tests";
    public static final String SECRET_KEY = "secret-for-tests";

    private static final Pattern STARTED = Pattern.compile("Started ServerConnector.*127\\.0\\.0\\.1:([0-9]+)");

    public final Path buckets;
    public final int port;

    private final Process process;

    public S3Server(Path folder) throws IOException {
        Path jar = Path.of("target/s3proxy/s3proxy-jar-with-dependencies.jar");
        Programs.require(jar, "S3Proxy was not fetched; a build without -Dquick does that.");
        buckets = Files.createDirectories(folder.resolve("buckets"));
        Path settings =
                Files.writeString(folder.resolve("s3proxy.conf"), """
                s3proxy.endpoint=http://127.0.0.1:0
                s3proxy.authorization=aws-v2-or-v4
                s3proxy.identity=%s
                s3proxy.credential=%s
                jclouds.provider=filesystem
                jclouds.filesystem.basedir=%s
                """.formatted(ACCESS_KEY, SECRET_KEY, buckets));
        Path log = folder.resolve("s3proxy.log");
        process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx256m",
                        "-XX:TieredStopAtLevel=1",
                        "-XX:+UseSerialGC",
                        "-jar",
                        jar.toString(),
                        "--properties",
                        settings.toString())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        Matcher started = STARTED.matcher("");
        while (!started.reset(Files.readString(log)).find()) {
            assertThat(process.isAlive()).as(Files.readString(log)).isTrue();
            LockSupport.parkNanos(Duration.ofMillis(50).toNanos());
        }
        port = Integer.parseInt(started.group(1));
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
