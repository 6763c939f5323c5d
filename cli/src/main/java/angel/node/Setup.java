package angel.node;

import angel.base.Failure;
import angel.base.Texts;
import angel.graph.clone.Clones;
import angel.graph.clone.ObjectSource;
import angel.graph.tree.Tree;
import angel.keys.secret.NodeKeys;
import angel.keys.secret.Phrase;
import angel.peer.Card;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Gives an empty home a new identity. */
public final class Setup {
    private Setup() {}

    /**
     * Returns the phrase. The caller holds the home's lock.
     *
     * @param show given the phrase before the home counts as set up, so that none ever does whose phrase is lost
     */
    public static Phrase run(Home home, @Nullable String name, Surroundings around, Consumer<Phrase> show) {
        Home.Stage stage = home.stage();
        if (stage == Home.Stage.READY) {
            throw new Failure("%s is set up already: run 'angel serve', or choose another home with --home."
                    .formatted(home.path()));
        } else if (stage == Home.Stage.HALF_RECOVERED) {
            home.requireReady();
        }
        String chosen = checkedName(name != null ? name : machineName());
        Phrase phrase = Phrase.random(around.random());
        NodeKeys keys = NodeKeys.certify(phrase, around.clock().millis(), around.random());
        home.begin(Home.Stage.HALF_SET_UP);
        try (Clones clones = new Clones(around.disk(), home.path(), around.clock());
                Tree tree = Tree.create(around.treeParts(home, keys, clones, ObjectSource.NONE))) {
            tree.note(Notes.NAME, chosen);
        }
        show.accept(phrase);
        home.finish(keys);
        return phrase;
    }

    static String checkedName(String name) {
        Card.requireValidName(name.strip());
        return name.strip();
    }

    private static String machineName() {
        try {
            String name = Texts.printable(
                    InetAddress.getLocalHost().getHostName().replaceFirst("\\..*", ""), Card.MAX_NAME_LENGTH);
            return name.isEmpty() ? "angel" : name;
        } catch (UnknownHostException e) {
            return "angel";
        }
    }
}
