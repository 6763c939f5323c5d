package angel.keys.secret;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.security.GeneralSecurityException;
import java.util.Random;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

class CiphersTest {
    @Test
    @EnabledOnOs(value = OS.LINUX, architectures = "amd64")
    void theNativeCipherGivesTheBytesOfTheJdksAndRefusesDamage() throws GeneralSecurityException {
        Random random = new Random(1);
        Cipher fast = Ciphers.ofTheNativeProvider().orElseThrow();
        Cipher plain = Ciphers.ofTheJdk();
        for (int length : new int[] {1, 15, 64, 1000, 16 << 10}) {
            SecretKeySpec key = new SecretKeySpec(Secrets.random(random), "AES");
            GCMParameterSpec nonce = new GCMParameterSpec(128, new byte[12]);
            byte[] message = new byte[length];
            random.nextBytes(message);
            fast.init(Cipher.ENCRYPT_MODE, key, nonce);
            plain.init(Cipher.ENCRYPT_MODE, key, nonce);
            byte[] sealed = fast.doFinal(message);
            assertThat(sealed).isEqualTo(plain.doFinal(message));
            sealed[random.nextInt(sealed.length)] ^= 1;
            fast.init(Cipher.DECRYPT_MODE, key, nonce);
            assertThatThrownBy(() -> fast.doFinal(sealed)).isInstanceOf(AEADBadTagException.class);
        }
    }
}
