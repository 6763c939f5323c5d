package angel.graph.backup;

import angel.base.Failure;
import java.io.File;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** The globs of one backup. Java's own matcher is not used, because it depends on the locale and the system. */
final class Excludes {
    private static final Pattern TOKEN = Pattern.compile("\\*\\*/|\\*+|\\[[!^]?+.[^\\]]*\\]|\\\\?.", Pattern.DOTALL);

    private record Rule(Pattern pattern, boolean wholePath, boolean foldersOnly) {}

    private final List<Rule> rules;

    /** A glob may also begin with the source's own path. */
    Excludes(List<String> globs, String source) {
        String prefix = source.replace(File.separatorChar, '/') + "/";
        rules = globs.stream()
                .map(glob -> glob.startsWith(prefix) ? glob.substring(prefix.length() - 1) : glob)
                .map(Excludes::rule)
                .toList();
    }

    /** Throws a {@link Failure} that names the first glob that is none. */
    static void requireValid(List<String> globs, String source) {
        var unused = new Excludes(globs, source);
    }

    private static Rule rule(String glob) {
        String inner = LocalNames.normalized(glob).replaceAll("/+$", "");
        String body = inner.replaceFirst("^\\.?/", "");
        if (body.isEmpty()) {
            throw refusal(glob);
        }
        StringBuilder regex = new StringBuilder();
        for (Matcher token = TOKEN.matcher(body); token.find(); ) {
            regex.append(translate(token.group(), glob));
        }
        try {
            return new Rule(Pattern.compile(regex.toString(), Pattern.DOTALL), inner.contains("/"), glob.endsWith("/"));
        } catch (PatternSyntaxException e) {
            throw refusal(glob);
        }
    }

    private static String translate(String token, String glob) {
        return switch (token.charAt(0)) {
            case '*' -> token.equals("*") ? "[^/]*" : token.equals("**/") ? "(?:.*/)?" : ".*";
            case '?' -> "[^/]";
            case '[' -> {
                if (token.length() == 1) {
                    throw refusal(glob);
                }
                String members = token.substring(1, token.length() - 1).replaceAll("[\\[\\]&\\\\]", "\\\\$0");
                yield "(?!/)[" + members.replaceFirst("^!", "^") + "]";
            }
            case '\\' -> Pattern.quote(token.length() == 1 ? token : token.substring(1));
            default -> Pattern.quote(token);
        };
    }

    private static Failure refusal(String glob) {
        return new Failure("'%s' is not a pattern of names: write it like '*.tmp', 'cache/' or '/build/**/*.o'."
                .formatted(LocalNames.shown(glob)));
    }

    /** Takes a path below the source that begins with a slash. */
    boolean covers(String relative, boolean isFolder) {
        if (rules.isEmpty()) {
            return false;
        }
        String path = LocalNames.normalized(relative).substring(1);
        String name = path.substring(path.lastIndexOf('/') + 1);
        return rules.stream()
                .anyMatch(rule -> (isFolder || !rule.foldersOnly)
                        && rule.pattern.matcher(rule.wholePath ? path : name).matches());
    }
}
