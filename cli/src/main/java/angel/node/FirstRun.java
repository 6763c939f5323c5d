package angel.node;

import angel.admin.Alert;
import angel.admin.LocalApi;
import angel.admin.Route;
import angel.base.Failure;
import angel.graph.tree.Snapshot;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;

/** A new node's first steps: its name, and the phrase if nobody has seen that yet. */
public final class FirstRun {
    public static final Route<Route.Nothing, State> STATE = Route.get("setup", State.class);
    public static final Route<Name, State> RENAME = Route.post("name", Name.class, State.class);
    public static final Route<Route.Nothing, Words> PHRASE =
            Route.post("setup/phrase", Route.Nothing.class, Words.class);
    public static final Route<Check, State> CONFIRM = Route.post("setup/confirm", Check.class, State.class);

    private static final int WORDS_CHECKED = 3;
    private static final int SIGNIFICANT_LETTERS = 4;

    /** With {@code unused}, it has no file, history or friend, so a recovery may take its place. */
    public record State(String name, String owner, boolean phraseUnseen, boolean unused) {}

    /** What new friends will call this node. */
    public record Name(String name) {}

    /** The phrase. */
    public record Words(List<String> words) {
        @Override
        public String toString() {
            return "Words[hidden]";
        }
    }

    /** Some of the words, by their numbers from 1. */
    public record Check(Map<Integer, String> words) {
        @Override
        public String toString() {
            return "Check[hidden]";
        }
    }

    private final Node node;
    private final UnseenPhrase unseen;

    FirstRun(Node node, Home home) {
        this.node = node;
        this.unseen = new UnseenPhrase(home);
    }

    void addTo(LocalApi api) {
        api.on(STATE, nothing -> state());
        api.on(PHRASE, nothing -> new Words(words()));
        api.on(CONFIRM, this::confirm);
        api.on(RENAME, request -> {
            String name = Setup.checkedName(request.name);
            node.tree().note(Notes.NAME, name);
            node.presence().setName(name);
            return state();
        });
    }

    State state() {
        try (Snapshot now = node.tree().snapshot()) {
            boolean unused =
                    node.circle().friends().all().isEmpty() && now.firstChange().isEmpty();
            return new State(
                    node.presence().expected().name(),
                    node.keys().owner().hex(),
                    unseen.get().isPresent(),
                    unused);
        }
    }

    private List<String> words() {
        return unseen.get()
                .orElseThrow(
                        () -> new Failure(
                                "The phrase was shown already, and is stored nowhere. If you have lost it, set up a new home and copy your files over."))
                .words();
    }

    private State confirm(Check check) {
        List<String> words = words();
        if (check.words.size() < WORDS_CHECKED) {
            throw new Failure("Give %d of the words at least.".formatted(WORDS_CHECKED));
        }
        new TreeMap<>(check.words).forEach((number, typed) -> {
            String word = Objects.requireNonNullElse(typed, "").strip().toLowerCase(Locale.ROOT);
            String right = number >= 1 && number <= words.size() ? words.get(number - 1) : "";
            if (right.isEmpty()
                    || !right.startsWith(word)
                    || word.length() < Math.min(SIGNIFICANT_LETTERS, right.length())) {
                throw new Failure("That is not word %d: go back, and compare what you wrote down.".formatted(number));
            }
        });
        unseen.destroy();
        return state();
    }

    Optional<Alert> alert() {
        return unseen.get()
                .map(
                        phrase -> new Alert(
                                Alert.Kind.PHRASE,
                                "",
                                "Nobody has written down the recovery phrase, without which friends' copies are useless: run 'angel ui' or 'angel init' to see it."));
    }
}
