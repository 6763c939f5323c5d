package angel.peer;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Texts;
import java.time.Duration;

/**
 * What a card would say, as a letter between two friends who cannot reach each other.
 *
 * @param holding the sender's clone of the receiver's
 * @param pass from one who is not a friend yet: shows that they were invited, without giving the carrier the secret
 * @param minute makes the letter new once a minute, as a sign of life
 */
public record Report(String name, long quota, Duration hold, Holding holding, String pass, long minute) {
    public byte[] toBytes() {
        return new Encoder()
                .text(name)
                .varint(quota)
                .varint(hold.toSeconds())
                .bytes(holding.toBytes())
                .text(pass)
                .varint(minute)
                .toBytes();
    }

    public static Report in(Letter letter) {
        Decoder in = new Decoder(letter.body());
        return new Report(
                Texts.printable(in.text(), Card.MAX_NAME_LENGTH),
                in.varint(),
                Duration.ofSeconds(in.varint()),
                Holding.parse(in.bytes(), letter.postmark().box().to()),
                in.text(),
                in.varint());
    }
}
