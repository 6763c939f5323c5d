package angel.cli;

import angel.admin.ErasureStatus;
import angel.admin.ReceiptFile;
import angel.base.Failure;
import angel.base.SavedText;
import angel.base.Sizes;
import angel.graph.backup.LocalNames;
import angel.maintainer.Erasure;
import angel.node.Erasures;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "erasure",
        description = "The record of erasures, and friends' receipts for them.",
        subcommands = {ErasureCommand.ListAll.class, ErasureCommand.Export.class, ErasureCommand.Verify.class})
final class ErasureCommand {
    @Command(name = "list", description = "List every erasure, oldest first, with whom it waits for.")
    static final class ListAll extends Subcommand {
        @Override
        int run(Main angel) {
            List<ErasureStatus> erasures = List.of(angel.<ErasureStatus[]>withNode(node -> node.call(Erasures.LIST)));
            angel.output()
                    .result(
                            erasures,
                            erasures.isEmpty()
                                    ? "Nothing has been erased."
                                    : erasures.stream().map(StatusText::of).collect(Collectors.joining()));
            return Main.DONE;
        }
    }

    @Command(
            name = "export",
            description = "Print orders and receipts as JSON, for anyone to verify. They hold no name of a file.")
    static final class Export extends Subcommand {
        @Parameters(
                arity = "0..1",
                paramLabel = "ID",
                description = "One erasure, by its id or the start of it. Default: all.")
        private String id = "";

        @Override
        int run(Main angel) {
            List<Erasure> chosen = angel.withNode(node -> node.call(Erasures.RECEIPTS)).erasures().stream()
                    .filter(erasure -> erasure.parsedOrder()
                            .id()
                            .hex()
                            .startsWith(id.strip().toLowerCase(Locale.ROOT)))
                    .toList();
            if (chosen.isEmpty()) {
                throw new Failure("There is no such erasure: 'angel erasure list' shows them all.");
            }
            new Output(true).result(ReceiptFile.of(chosen), "");
            return Main.DONE;
        }
    }

    @Command(
            name = "verify",
            description =
                    "Check the signatures in exported receipts. It needs no home. Exits with 1 if one is wrong or missing.")
    static final class Verify extends Subcommand {
        @Parameters(paramLabel = "FILE", description = "What 'erasure export' printed, or - for standard input.")
        private String file = "";

        @Override
        int run(Main angel) {
            List<ReceiptFile.Verified> erasures = ReceiptFile.verify(SavedText.decode(read()));
            StringBuilder text = new StringBuilder();
            for (ReceiptFile.Verified erasure : erasures) {
                text.append("Erasure %s, ordered %s by %s\n".formatted(erasure.id(), erasure.time(), erasure.owner()));
                erasure.receipts()
                        .forEach(receipt -> text.append(
                                "  signed %s by %s (%s)\n".formatted(receipt.time(), receipt.host(), receipt.name())));
                erasure.waitingFor().forEach(name -> text.append("  no receipt from %s\n".formatted(name)));
            }
            long open = erasures.stream()
                    .filter(erasure -> erasure.receipts().isEmpty()
                            || !erasure.waitingFor().isEmpty())
                    .count();
            text.append("These signatures are valid. Hosts' names, and who held a copy, are the exporter's word.\n");
            angel.output()
                    .result(
                            erasures,
                            text
                                    + (open == 0
                                            ? ""
                                            : "Erasures that lack a receipt, or have none at all: %d."
                                                    .formatted(open)));
            return open == 0 ? Main.DONE : Main.FAILED;
        }

        private byte[] read() {
            try (InputStream in =
                    file.equals("-") ? System.in : Files.newInputStream(LocalNames.path(Shell.absolute(file)))) {
                byte[] bytes = in.readNBytes(ReceiptFile.MAX_BYTES + 1);
                if (bytes.length > ReceiptFile.MAX_BYTES) {
                    throw new Failure("A file of receipts has %s at most: export the erasures one by one."
                            .formatted(Sizes.format(ReceiptFile.MAX_BYTES)));
                }
                return bytes;
            } catch (IOException e) {
                throw new Failure(
                        "Cannot read %s: check that it is a file, and that you may read it."
                                .formatted(LocalNames.shown(file)),
                        e);
            }
        }
    }
}
