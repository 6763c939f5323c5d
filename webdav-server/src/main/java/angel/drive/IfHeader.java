package angel.drive;

import angel.graph.tree.Snapshot;
import angel.graph.tree.TreePath;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** WebDAV's {@code If} header (RFC 4918, section 10.4). It holds if all the conditions of any one list do. */
final class IfHeader {
    static final IfHeader ABSENT = new IfHeader(List.of());

    private record Condition(boolean negated, boolean isLockToken, String value) {}

    private record ConditionList(TreePath resource, List<Condition> conditions) {}

    private final List<ConditionList> lists;

    private IfHeader(List<ConditionList> lists) {
        this.lists = lists;
    }

    /** Lists that are not tagged with a resource are about {@code target}. */
    static IfHeader parse(String header, TreePath target) {
        return new IfHeader(new Parser(header).lists(target));
    }

    /** A token counts as submitted wherever it appears, whatever its list comes to. */
    Set<String> lockTokens() {
        return lists.stream()
                .flatMap(list -> list.conditions().stream())
                .filter(Condition::isLockToken)
                .map(Condition::value)
                .collect(Collectors.toUnmodifiableSet());
    }

    boolean holds(Snapshot now, LockTable locks) {
        return lists.isEmpty()
                || lists.stream()
                        .anyMatch(list -> list.conditions().stream()
                                .allMatch(condition ->
                                        matches(condition, list.resource(), now, locks) != condition.negated()));
    }

    private static boolean matches(Condition condition, TreePath resource, Snapshot now, LockTable locks) {
        return condition.isLockToken()
                ? locks.find(condition.value(), resource).isPresent()
                : Shown.find(now, resource)
                        .map(Shown::item)
                        .map(Representation::entityTag)
                        .equals(Optional.of(condition.value()));
    }

    private static final class Parser {
        private final String text;
        private int at;

        Parser(String text) {
            this.text = text;
        }

        List<ConditionList> lists(TreePath target) {
            var lists = new ArrayList<ConditionList>();
            TreePath resource = target;
            do {
                if (accept("<")) {
                    resource = Hrefs.parseHeaderUrl(upTo('>'));
                }
                expect("(");
                var conditions = new ArrayList<Condition>();
                do {
                    conditions.add(condition());
                } while (!accept(")"));
                lists.add(new ConditionList(resource, conditions));
                skipSpaces();
            } while (at < text.length());
            return lists;
        }

        private Condition condition() {
            boolean negated = accept("Not");
            if (accept("<")) {
                return new Condition(negated, /* isLockToken= */ true, upTo('>'));
            }
            expect("[");
            String weakness = accept("W/") ? "W/" : "";
            expect("\"");
            String tag = weakness + '"' + upTo('"') + '"';
            expect("]");
            return new Condition(negated, /* isLockToken= */ false, tag);
        }

        private boolean accept(String word) {
            skipSpaces();
            boolean found = text.regionMatches(/* ignoreCase= */ true, at, word, 0, word.length());
            if (found) {
                at += word.length();
            }
            return found;
        }

        private void expect(String word) {
            if (!accept(word)) {
                throw malformed();
            }
        }

        private String upTo(char delimiter) {
            int end = text.indexOf(delimiter, at);
            if (end < 0) {
                throw malformed();
            }
            String passed = text.substring(at, end);
            at = end + 1;
            return passed;
        }

        private void skipSpaces() {
            while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
                at++;
            }
        }

        private static Refusal malformed() {
            return Refusal.badRequest("The If header is malformed.");
        }
    }
}
