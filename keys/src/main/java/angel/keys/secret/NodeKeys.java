package angel.keys.secret;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import angel.keys.DeviceKey;
import angel.keys.Envelope;
import angel.keys.Generation;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import angel.keys.Purpose;
import angel.keys.ResourceId;
import angel.keys.Sha256;
import angel.keys.Share;
import angel.keys.SigningKey;
import angel.keys.Token;
import angel.keys.TokenHash;
import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/**
 * What a node keeps of its owner's keys. Whoever steals it can neither certify a new generation nor open an envelope:
 * those take the phrase.
 */
public final class NodeKeys {
    private static final int VERSION = 1;

    private final Generation generation;
    private final SigningKey signing;
    private final SigningKey device;
    private final byte[] recoveryKey;
    private final byte[] tokenSecret;
    private final DeviceKey deviceKey;

    private NodeKeys(
            Generation generation, SigningKey signing, SigningKey device, byte[] recoveryKey, byte[] tokenSecret) {
        this.generation = generation;
        this.signing = signing;
        this.device = device;
        this.recoveryKey = recoveryKey;
        this.tokenSecret = tokenSecret;
        deviceKey = new DeviceKey(generation, device);
    }

    /** Draws a new signing key and device key, and has the phrase's owner key certify them. */
    public static NodeKeys certify(Phrase phrase, long generationNumber, RandomGenerator random) {
        SigningKey signing = new SigningKey(Secrets.random(random));
        SigningKey device = new SigningKey(Secrets.random(random));
        Generation generation = Generation.certify(phrase.ownerKey(), generationNumber, signing, device);
        return new NodeKeys(generation, signing, device, Escrow.publicKey(phrase.recoverySeed()), phrase.tokenSecret());
    }

    public static NodeKeys parse(byte[] bytes) {
        Decoder in = new Decoder(bytes);
        // One flipped bit in the recovery key would go unnoticed until the day that no envelope opens.
        int end = bytes.length - Sha256.BYTES;
        if (end < 0 || !Arrays.equals(Sha256.of(bytes, 0, end), Arrays.copyOfRange(bytes, end, bytes.length))) {
            throw new Malformed("Its checksum is wrong.");
        }
        in.version(VERSION, "The node's key file");
        NodeKeys keys = new NodeKeys(
                Generation.read(in),
                SigningKey.read(in),
                SigningKey.read(in),
                in.raw(Escrow.PUBLIC_KEY_BYTES),
                in.raw(Secrets.BYTES));
        in.raw(Sha256.BYTES);
        in.end();
        return keys;
    }

    /** Holds private keys in the clear. */
    public byte[] toBytes() {
        Encoder out = new Encoder().u8(VERSION);
        generation.write(out);
        signing.write(out);
        device.write(out);
        out.raw(recoveryKey).raw(tokenSecret);
        return out.raw(Sha256.of(out.toBytes())).toBytes();
    }

    public OwnerId owner() {
        return generation.owner();
    }

    public Generation generation() {
        return generation;
    }

    public DeviceKey deviceKey() {
        return deviceKey;
    }

    public byte[] sign(Purpose purpose, byte[] message) {
        return signing.sign(purpose, message);
    }

    public TokenHash tokenHash(ResourceId resource) {
        return new TokenHash(Sha256.of(secretToken(resource)));
    }

    /** For an order to erase the resource. */
    public Token exposeToken(ResourceId resource) {
        return new Token(secretToken(resource));
    }

    /** The same in every generation, so that a recovered node can erase what an earlier one wrote. */
    private byte[] secretToken(ResourceId resource) {
        return Secrets.mac(
                tokenSecret, new Encoder().text("angel/1/token").raw(resource).toBytes());
    }

    public RingKey ringKey() {
        return new RingKey(Secrets.derive(tokenSecret, "angel/1/ring"));
    }

    public Envelope escrow(SealingKey epochKey, EraKey era, ObjectId root, long revision, RandomGenerator random) {
        byte[] binding = Envelope.binding(generation, root, revision, era.era());
        return Envelope.sign(binding, Escrow.seal(recoveryKey, era, binding, epochKey, random), signing);
    }

    /** One share of an era's key for each holder. There must be at least as many as its threshold. */
    public List<Share> deal(EraKey era, List<OwnerId> holders, RandomGenerator random) {
        List<byte[]> values = era.split(holders.size(), random);
        return IntStream.range(0, holders.size())
                .mapToObj(at -> Share.sign(generation, era.era(), holders.get(at), at + 1, values.get(at), signing))
                .toList();
    }

    @Override
    public String toString() {
        return "the keys of " + generation;
    }
}
