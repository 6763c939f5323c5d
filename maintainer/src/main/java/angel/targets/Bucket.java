package angel.targets;

import static java.util.Objects.requireNonNull;

import angel.base.Away;
import angel.base.Texts;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.defaultsmode.DefaultsMode;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.http.apache5.Apache5HttpClient;
import software.amazon.awssdk.profiles.ProfileFile;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.S3ClientBuilder;
import software.amazon.awssdk.services.s3.model.NoSuchKeyException;
import software.amazon.awssdk.services.s3.model.S3Exception;

/** The objects below one prefix of an S3 bucket. Every call is tried a few times, and then throws {@link Away}. */
final class Bucket implements AutoCloseable {
    private static final int ATTEMPTS = 5;
    private static final int NOT_FOUND = 404;
    private static final int NOT_IMPLEMENTED = 501;

    private final S3Client s3;
    private final String place;
    private final String name;
    private final String prefix;

    Bucket(Site site) {
        Site.Login login = requireNonNull(site.login());
        place = site.place();
        name = site.bucket();
        prefix = site.prefix();
        // All is given, so that the client consults neither the user's profiles nor a cloud's metadata service. It gets
        // no
        // overall time limit, which it would enforce by interrupting the thread.
        S3ClientBuilder builder = S3Client.builder()
                .credentialsProvider(StaticCredentialsProvider.create(
                        AwsBasicCredentials.create(login.accessKey(), login.secretKey())))
                .region(Region.of(Objects.requireNonNullElse(login.region(), "us-east-1")))
                .defaultsMode(DefaultsMode.LEGACY)
                .httpClientBuilder(Apache5HttpClient.builder()
                        .connectionTimeout(Duration.ofSeconds(10))
                        .socketTimeout(Duration.ofMinutes(2)))
                .overrideConfiguration(options -> options.defaultProfileFile(
                                ProfileFile.aggregator().build())
                        .retryStrategy(AwsRetryStrategy.standardRetryStrategy().toBuilder()
                                .maxAttempts(ATTEMPTS)
                                .build()))
                // Many other servers know neither the newer checksums nor chunked signing. Audits check what has
                // arrived.
                .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
                .responseChecksumValidation(ResponseChecksumValidation.WHEN_REQUIRED)
                .serviceConfiguration(options -> options.chunkedEncodingEnabled(false));
        s3 = (login.endpoint() == null
                        ? builder.crossRegionAccessEnabled(true)
                        : builder.endpointOverride(URI.create(login.endpoint())).forcePathStyle(true))
                .build();
    }

    /** Each object's size, by its key without the prefix. */
    NavigableMap<String, Long> list() {
        NavigableMap<String, Long> sizes = new TreeMap<>();
        return call(() -> {
            s3.listObjectsV2Paginator(request -> request.bucket(name).prefix(prefix)).contents().stream()
                    // Consoles make empty objects to stand for folders.
                    .filter(object -> !object.key().endsWith("/"))
                    .forEach(object -> sizes.put(object.key().substring(prefix.length()), object.size()));
            return sizes;
        });
    }

    /** Empty if the object is gone. */
    Optional<byte[]> get(String key, long from, int length) {
        return call(() -> {
            try {
                return Optional.of(s3.getObjectAsBytes(request -> request.bucket(name)
                                .key(prefix + key)
                                .range("bytes=" + from + "-" + (from + length - 1)))
                        .asByteArrayUnsafe());
            } catch (NoSuchKeyException e) {
                return Optional.empty();
            }
        });
    }

    void put(String key, byte[] content) {
        put(key, RequestBody.fromBytes(content));
    }

    void put(String key, Path file) {
        put(key, RequestBody.fromFile(file));
    }

    private void put(String key, RequestBody body) {
        call(() -> s3.putObject(request -> request.bucket(name).key(prefix + key), body));
    }

    void delete(String key) {
        call(() -> s3.deleteObject(request -> request.bucket(name).key(prefix + key)));
    }

    /** Whether an object with such a key has a replaced or deleted version that was written before a time. */
    boolean hasOldVersions(Predicate<String> keys, Instant before) {
        return call(() -> {
            return isVersioned()
                    && s3
                            .listObjectVersionsPaginator(
                                    request -> request.bucket(name).prefix(prefix))
                            .versions()
                            .stream()
                            .anyMatch(version -> !Boolean.TRUE.equals(version.isLatest())
                                    && keys.test(version.key().substring(prefix.length()))
                                    && version.lastModified().isBefore(before));
        });
    }

    private boolean isVersioned() {
        try {
            return s3.getBucketVersioning(request -> request.bucket(name)).status() != null;
        } catch (S3Exception e) {
            if (e.statusCode() == NOT_IMPLEMENTED) {
                return false;
            }
            throw e;
        }
    }

    private <T> T call(Supplier<T> request) {
        try {
            return request.get();
        } catch (S3Exception e) {
            // Not the server's own words, which may quote the access key.
            String code = Texts.printable(
                    e.awsErrorDetails() == null
                            ? ""
                            : Objects.toString(e.awsErrorDetails().errorCode(), ""),
                    40);
            throw new Away(
                    "%s answers with status %d %s: %s."
                            .formatted(
                                    place,
                                    e.statusCode(),
                                    code,
                                    e.statusCode() == NOT_FOUND
                                            ? "check its name, and that the bucket exists"
                                            : e.statusCode() < 500
                                                    ? "check the keys, what they allow, the region and this machine's clock"
                                                    : "try again later"),
                    null);
        } catch (SdkException | UncheckedIOException e) {
            throw new Away("%s does not answer: check the network and the endpoint.".formatted(place), null);
        }
    }

    @Override
    public void close() {
        s3.close();
    }
}
