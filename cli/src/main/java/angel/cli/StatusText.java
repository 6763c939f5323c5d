package angel.cli;

import angel.admin.ErasureStatus;
import angel.admin.FriendStatus;
import angel.admin.Headline;
import angel.admin.ScratchStatus;
import angel.admin.Status;
import angel.base.Durations;
import angel.base.Sizes;
import angel.graph.backup.LocalNames;
import angel.peer.Rates;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** The status, for people. */
final class StatusText {
    private static final int MAX_PATHS_SHOWN = 200;
    private static final int MAX_ERASURES_SHOWN = 10;

    private StatusText() {}

    static String of(Status status) {
        Headline headline = status.headline();
        String verdict = headline.title() + ": " + headline.text();
        StringBuilder text = new StringBuilder("%s\n%s%s: %s, %s, revision %s\n"
                .formatted(
                        colour(headline).on(verdict),
                        headline.next() == null ? "" : "Next: %s\n\n".formatted(headline.next()),
                        status.name(),
                        files(status.files()),
                        Sizes.format(status.bytes()),
                        status.revision()));
        if (status.hostsCanLose() != null) {
            text.append("It survives the loss of %s.\n".formatted(thisAndHosts(status.hostsCanLose())));
        }
        if (status.partlyAtHosts()) {
            text.append("This machine keeps %s of it, and fetches the rest when it is read.\n"
                    .formatted(Sizes.format(status.stored())));
        }
        if (status.dead() > Math.max(1 << 20, Math.min(status.free(), status.stored() / 10))) {
            text.append(
                    "Erased and expired data has left %s of dead space, which Angel reclaims when it needs the room.\n"
                            .formatted(Sizes.format(status.dead())));
        }
        // Hosts tell a replaced machine nothing, which would look as if they held nothing.
        if (!status.readOnly()) {
            status.friends().forEach(friend -> text.append('\n').append(of(friend)));
        }
        status.scratch()
                .forEach(folder -> text.append(
                        "\nScratch folder %s: %s\n".formatted(LocalNames.shown(folder.path()), of(folder))));
        text.append(status.erasures().isEmpty() ? "" : "\n");
        status.erasures().stream()
                .sorted(Comparator.comparing(ErasureStatus::isFinal))
                .limit(MAX_ERASURES_SHOWN)
                .forEach(erasure -> text.append(of(erasure)));
        text.append(
                status.erasures().size() > MAX_ERASURES_SHOWN
                        ? "'angel erasure list' shows the other erasures.\n"
                        : "");
        return text.append(warnings(status.warnings().stream()
                        .filter(warning -> headline.next() == null || !warning.endsWith(headline.next()))
                        .toList()))
                .toString();
    }

    private static Colour colour(Headline headline) {
        return switch (headline.level()) {
            case GOOD -> Colour.GREEN;
            case BUSY, WARN -> Colour.YELLOW;
            case BAD -> Colour.RED;
        };
    }

    static String of(ErasureStatus erasure) {
        String waiting = erasure.waitingFor().stream()
                .map(name -> erasure.removed().contains(name) ? name + " (removed, never answered)" : name)
                .collect(Collectors.joining(", "));
        String state = erasure.isFinal()
                ? "final since " + erasure.finalAt()
                : "waiting for %s%s"
                        .formatted(
                                waiting.isEmpty() ? "this machine's older keys to go" : waiting,
                                erasure.finalAt() == null ? "" : "; final at the earliest on " + erasure.finalAt());
        return "Erasure %s of %s: %s\n".formatted(erasure.id().substring(0, 8), erasure.time(), state);
    }

    private static String hold(long seconds) {
        return seconds == 0 ? "none" : Durations.format(Duration.ofSeconds(seconds));
    }

    static String thisAndHosts(int hosts) {
        return hosts == 0
                ? "this machine, but then of no host"
                : hosts == 1 ? "this machine and any 1 host" : "this machine and any %d hosts".formatted(hosts);
    }

    static String of(ScratchStatus folder) {
        long left = folder.expectedSeconds();
        long unit = left >= 2 * 86_400 ? 86_400 : left >= 2 * 3600 ? 3600 : left >= 120 ? 60 : 1;
        return (folder.refreshed() ? "refreshed until " : "not refreshed since ")
                + folder.until()
                + (left == 0
                        ? ", on this machine only for now"
                        : ", in %d of friends' rings (%d needed), where it would last about %s by itself"
                                .formatted(folder.rings(), folder.needed(), hold(left / unit * unit)));
    }

    static String of(FriendStatus friend) {
        String holds = friend.revision() == 0 ? "holds no whole copy" : "holds revision " + friend.revision();
        if (friend.quotaThere() == 0) {
            holds = "keeps nothing for you";
        } else if (friend.complete()) {
            holds = friend.partial() ? "holds its part of everything" : "holds everything";
        }
        String reach = friend.via() != null ? " (through %s)".formatted(friend.via()) : " (not connected)";
        return "%s %s%s%s\n  yours there: %s of %s%s\n"
                .formatted(
                        friend.name(),
                        holds,
                        friend.lastVerified() == null || friend.revision() == 0
                                ? ""
                                : ", last verified " + friend.lastVerified(),
                        (friend.reachable() ? "" : reach)
                                + (friend.onlyCallsIn() && friend.quotaThere() > 0
                                        ? " (a recovery could not call it)"
                                        : ""),
                        Sizes.format(friend.storedThere()),
                        Sizes.format(friend.quotaThere()),
                        friend.target()
                                ? ""
                                : "; theirs here: %s of %s"
                                        .formatted(
                                                Sizes.format(friend.storedHere()), Sizes.format(friend.quotaHere())));
    }

    static String inFull(FriendStatus friend) {
        StringBuilder text = new StringBuilder(of(friend));
        text.append("  at %s\n"
                .formatted(friend.addresses().isEmpty() ? "no known address" : String.join(", ", friend.addresses())));
        if (friend.uploadLimit() + friend.downloadLimit() > 0) {
            text.append("  limits: upload %s, download %s\n"
                    .formatted(Rates.format(friend.uploadLimit()), Rates.format(friend.downloadLimit())));
        }
        if (friend.hold() + friend.holdThere() > 0) {
            text.append("  hold there: %s%s\n"
                    .formatted(
                            hold(friend.holdThere()),
                            friend.hold() == friend.holdThere() ? "" : "; you have asked for " + hold(friend.hold())));
        }
        if (friend.holdHere() > 0) {
            text.append("  hold that you keep for them: %s\n".formatted(hold(friend.holdHere())));
        }
        if (friend.lastDrill() != null) {
            text.append("  your files were last opened from their copy %s\n".formatted(friend.lastDrill()));
        }
        if (!friend.otherHolders().isEmpty()) {
            text.append("  their other hosts: %s\n".formatted(String.join(", ", friend.otherHolders())));
        }
        return text.toString();
    }

    static String files(long count) {
        return String.format(Locale.ROOT, count == 1 ? "%d file" : "%,d files", count);
    }

    static String warnings(List<String> warnings) {
        return warnings.stream()
                .map(warning -> "\n" + Colour.YELLOW.on("!") + " " + warning)
                .collect(Collectors.joining());
    }

    static String losses(List<String> lost, List<String> lostHistory) {
        return paths("Lost (a trailing slash means some of that folder's entries):", lost)
                + paths("Earlier or deleted versions are lost of:", lostHistory);
    }

    static String paths(String heading, List<String> paths) {
        String more = paths.size() > MAX_PATHS_SHOWN
                ? "  and %d more, which --json lists\n".formatted(paths.size() - MAX_PATHS_SHOWN)
                : "";
        return paths.isEmpty()
                ? ""
                : paths.stream()
                        .limit(MAX_PATHS_SHOWN)
                        .map(path -> "  " + LocalNames.shown(path) + "\n")
                        .collect(Collectors.joining("", heading + "\n", more));
    }
}
