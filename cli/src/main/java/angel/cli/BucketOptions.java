package angel.cli;

import angel.base.Failure;
import angel.targets.Site;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How a bucket is reached. Its keys are never arguments, which other users of the machine can see. */
final class BucketOptions {
    @Option(
            names = "--endpoint",
            paramLabel = "URL",
            description =
                    "A bucket's server. Default: AWS_ENDPOINT_URL, else Amazon. The keys are read from AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or asked for.")
    private @Nullable String endpoint;

    @Option(
            names = "--region",
            paramLabel = "REGION",
            description = "A bucket's region. Default: AWS_REGION, else us-east-1.")
    private @Nullable String region;

    /** Null if the place is no bucket. */
    Site.@Nullable Login login(String place) {
        if (!Site.isBucket(place)) {
            if (endpoint != null || region != null) {
                throw new Failure(
                        "--endpoint and --region are for a bucket: write its address like s3://my-bucket/angel, or leave them out.");
            }
            return null;
        }
        return new Site.Login(
                Optional.ofNullable(endpoint)
                        .or(() -> variable("AWS_ENDPOINT_URL"))
                        .orElse(null),
                Optional.ofNullable(region)
                        .or(() -> variable("AWS_REGION"))
                        .or(() -> variable("AWS_DEFAULT_REGION"))
                        .orElse(null),
                key("AWS_ACCESS_KEY_ID", "Access key: "),
                key("AWS_SECRET_ACCESS_KEY", "Secret key: "));
    }

    private static Optional<String> variable(String name) {
        return Optional.ofNullable(System.getenv(name)).filter(value -> !value.isBlank());
    }

    private static String key(String name, String prompt) {
        return variable(name)
                .or(() -> Optional.ofNullable(System.console())
                        .filter(console -> Output.isTerminal())
                        .map(console -> console.readPassword("%s", prompt))
                        .map(String::new))
                .orElse("");
    }
}
