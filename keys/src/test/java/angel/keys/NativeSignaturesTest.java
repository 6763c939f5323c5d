package angel.keys;

import static org.assertj.core.api.Assertions.assertThat;

import java.security.PublicKey;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

class NativeSignaturesTest {
    @Test
    @EnabledOnOs(value = OS.LINUX, architectures = "amd64")
    void theyAreBouncyCastlesAndAnyFlippedBitIsRefused() {
        Random random = new Random(1);
        NativeSignatures fast = NativeSignatures.create().orElseThrow();
        for (int round = 0; round < 200; round++) {
            byte[] seed = new byte[32];
            byte[] message = new byte[1 + random.nextInt(3000)];
            random.nextBytes(seed);
            random.nextBytes(message);
            SigningKey key = new SigningKey(seed);
            PublicKey publicKey = NativeSignatures.publicKey(key.publicKey());
            byte[] signature = fast.sign(key.forJca(), message);
            assertThat(signature).isEqualTo(key.signInJava(message));
            assertThat(fast.verify(publicKey, message, signature)).isTrue();

            byte[] harmed = round % 2 == 0 ? message : signature;
            harmed[random.nextInt(harmed.length)] ^= (byte) (1 << random.nextInt(8));
            assertThat(fast.verify(publicKey, message, signature)).isFalse();
        }
    }
}
