package angel.cli;

import angel.graph.backup.LocalNames;
import angel.node.PolicyRoutes;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "policy",
        description = "Show or change how a folder is spread over hosts. The default is a full copy at every host.")
final class PolicyCommand extends Subcommand {
    @Parameters(arity = "0..1", paramLabel = "PATH", description = "A folder on the drive. Default: the whole drive.")
    private @Nullable String path;

    @ArgGroup
    private @Nullable Change change;

    static final class Change {
        @Option(
                names = "--copies",
                paramLabel = "N|all",
                converter = Copies.class,
                description = "Keep each block whole at so many hosts, chosen by their quotas.")
        private @Nullable String copies;

        @Option(
                names = "--code",
                paramLabel = "K/N",
                converter = Code.class,
                description = "Keep a fragment of each block at N hosts, of which any K are enough.")
        private @Nullable String code;

        @Option(
                names = "--scratch",
                paramLabel = "DURATION",
                converter = Arguments.Span.class,
                description =
                        "Keep it only in friends' spare space, for so long after its last change. It does not count as safe.")
        private @Nullable Duration scratch;

        @Option(names = "--inherit", description = "Go by the folder above again.")
        private boolean inherit;
    }

    static final class Copies implements ITypeConverter<String> {
        @Override
        public String convert(String text) {
            Arguments.parse(text, PolicyRoutes::copies);
            return text;
        }
    }

    static final class Code implements ITypeConverter<String> {
        @Override
        public String convert(String text) {
            Arguments.parse(text, PolicyRoutes::code);
            return text;
        }
    }

    @Override
    int run(Main angel) {
        if (path == null && change == null) {
            List<PolicyRoutes.Policy> all =
                    List.of(angel.<PolicyRoutes.Policy[]>withNode(node -> node.call(PolicyRoutes.LIST)));
            angel.output().result(all, all.stream().map(PolicyCommand::text).collect(Collectors.joining("\n")));
            return Main.DONE;
        }
        Change asked = Objects.requireNonNullElseGet(change, Change::new);
        PolicyRoutes.Request request = new PolicyRoutes.Request(
                Objects.requireNonNullElse(path, "/"),
                asked.copies,
                asked.code,
                asked.scratch == null ? null : asked.scratch.toSeconds(),
                asked.inherit);
        PolicyRoutes.Policy policy = angel.withNode(node -> node.call(PolicyRoutes.POLICY, request));
        angel.output()
                .result(
                        policy,
                        text(policy)
                                + (change == null
                                        ? ""
                                        : "\nHosts keep what they have until all have their new parts. 'angel sync' sends those now."));
        return Main.DONE;
    }

    private static String text(PolicyRoutes.Policy policy) {
        String rule = policy.code() != null
                ? "coded " + policy.code()
                : policy.copies() == null
                        ? "scratch" + (policy.scratch() == null ? "" : ", " + StatusText.of(policy.scratch()))
                        : policy.copies().equals("all")
                                ? "a full copy at every host"
                                : policy.copies().equals("1") ? "1 copy" : policy.copies() + " copies";
        return "%s%s: %s%s%s"
                .formatted(
                        LocalNames.shown(policy.path()),
                        policy.deleted() ? " (deleted)" : "",
                        rule,
                        policy.from().equals(policy.path()) ? "" : ", as for " + LocalNames.shown(policy.from()),
                        policy.hostsCanLose() == null
                                ? ""
                                : "; survives the loss of " + StatusText.thisAndHosts(policy.hostsCanLose()));
    }
}
