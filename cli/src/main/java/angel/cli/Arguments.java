package angel.cli;

import angel.base.Durations;
import angel.base.Failure;
import angel.base.Sizes;
import angel.base.Times;
import angel.graph.backup.LocalNames;
import angel.node.Origin;
import angel.peer.Address;
import angel.peer.Rates;
import angel.targets.Site;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.function.Function;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads typed arguments, so that a bad one counts as wrong usage. */
final class Arguments {
    private Arguments() {}

    static <T> T parse(String text, Function<String, T> parser) {
        try {
            return parser.apply(text);
        } catch (Failure e) {
            throw new TypeConversionException(e.getMessage());
        }
    }

    static final class Size implements ITypeConverter<Long> {
        @Override
        public Long convert(String text) {
            return parse(text, Sizes::parse);
        }
    }

    static final class HostAndPort implements ITypeConverter<Address> {
        @Override
        public Address convert(String text) {
            return parse(text, Address::parse);
        }
    }

    static final class Port implements ITypeConverter<Integer> {
        @Override
        public Integer convert(String text) {
            if (!text.matches("[0-9]{1,5}") || Integer.parseInt(text) > 65_535) {
                throw new TypeConversionException("A port is a number up to 65535; 0 takes any free one.");
            }
            return Integer.valueOf(text);
        }
    }

    static final class Span implements ITypeConverter<Duration> {
        @Override
        public Duration convert(String text) {
            return parse(text, Durations::parse);
        }
    }

    static final class SpanOrOff implements ITypeConverter<Duration> {
        @Override
        public Duration convert(String text) {
            return text.strip().matches("(?i)off|none|0") ? Duration.ZERO : parse(text, Durations::parse);
        }
    }

    static final class Time implements ITypeConverter<Instant> {
        @Override
        public Instant convert(String text) {
            return parse(text, typed -> Times.parse(typed, Instant.now(), ZoneId.systemDefault()));
        }
    }

    static final class Rate implements ITypeConverter<Long> {
        @Override
        public Long convert(String text) {
            return parse(text, Rates::parse);
        }
    }

    /** The full path if there is a folder of that name or it looks like a path, else an address. */
    static final class From implements ITypeConverter<String> {
        @Override
        public String convert(String text) {
            return parse(text, typed -> {
                Path folder = LocalNames.path(Shell.absolute(typed));
                boolean isPath =
                        Files.isDirectory(folder) || (typed.matches("(?s).*[/\\\\].*") && !typed.contains("://"));
                String origin = isPath ? LocalNames.text(folder) : typed;
                if (!Site.isBucket(origin)) {
                    Origin.of(origin, null, null);
                }
                return origin;
            });
        }
    }
}
