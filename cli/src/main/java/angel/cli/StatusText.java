package angel.cli;

import angel.admin.FriendStatus;
import angel.admin.Status;
import angel.base.Sizes;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** The status, for people. */
final class StatusText {
    private StatusText() {}

    static String of(Status status) {
        String verdict = switch (status.state()) {
            case SAFE -> "Safe: a friend holds everything.";
            case CATCHING_UP -> "Catching up: files are on their way.";
            case AT_RISK -> "At risk: no friend is known to hold everything.";
            case ALONE -> "Alone: your files are on this machine only.";
        };
        StringBuilder text = new StringBuilder("%s\n%s: %s, %s, revision %s\n"
                .formatted(
                        verdict,
                        status.name(),
                        files(status.files()),
                        Sizes.format(status.bytes()),
                        status.revision()));
        status.friends().forEach(friend -> text.append('\n').append(of(friend)));
        return text.append(warnings(status.warnings())).toString();
    }

    static String of(FriendStatus friend) {
        String holds = friend.revision() == 0 ? "holds no whole copy yet" : "holds revision " + friend.revision();
        if (friend.quotaThere() == 0) {
            holds = "keeps nothing for you";
        } else if (friend.complete()) {
            holds = "holds everything";
        }
        return "%s %s%s%s\n  yours there: %s of %s; theirs here: %s of %s\n"
                .formatted(
                        friend.name(),
                        holds,
                        friend.lastVerified() == null ? "" : ", confirmed " + friend.lastVerified(),
                        friend.reachable() ? "" : " (not connected)",
                        Sizes.format(friend.storedThere()),
                        Sizes.format(friend.quotaThere()),
                        Sizes.format(friend.storedHere()),
                        Sizes.format(friend.quotaHere()));
    }

    static String files(long count) {
        return String.format(Locale.ROOT, count == 1 ? "%d file" : "%,d files", count);
    }

    static String warnings(List<String> warnings) {
        return warnings.stream().map(warning -> "\n! " + warning).collect(Collectors.joining());
    }
}
