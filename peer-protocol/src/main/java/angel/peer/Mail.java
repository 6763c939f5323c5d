package angel.peer;

import java.util.List;

/**
 * The letters that go with a card.
 *
 * @param held which letters the sender has already, so that the receiver sends only newer ones
 */
public record Mail(List<Letter> letters, List<Letter.Postmark> held) {
    public static final Mail NONE = new Mail(List.of(), List.of());
}
