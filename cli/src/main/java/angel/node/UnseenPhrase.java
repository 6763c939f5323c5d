package angel.node;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.keys.SlotFile;
import angel.keys.secret.Phrase;
import java.util.Optional;

/**
 * The phrase of a home that was set up with nobody watching, as by a service. It must not go to that output, which is a
 * log, and must not be lost to a restart, so it waits in an overwritten slot until its owner has written it down.
 */
public final class UnseenPhrase {
    private static final int VERSION = 1;
    private static final int SLOT_BYTES = 64;

    private final SlotFile file;

    public UnseenPhrase(Home home) {
        file = new SlotFile(home.disk(), home.path().resolve("keys/phrase"), SLOT_BYTES);
    }

    public void keep(Phrase phrase) {
        Encoder out = new Encoder().u8(VERSION);
        phrase.write(out);
        file.replace(out.toBytes());
    }

    Optional<Phrase> get() {
        return file.read().map(Decoder::new).map(in -> {
            in.version(VERSION, "The unseen phrase");
            return Phrase.read(in);
        });
    }

    void destroy() {
        file.destroy();
    }
}
