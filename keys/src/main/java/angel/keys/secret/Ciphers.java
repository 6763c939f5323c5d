package angel.keys.secret;

import angel.keys.NativeCrypto;
import java.security.GeneralSecurityException;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import javax.crypto.Cipher;

/**
 * Gives each thread its AES-GCM: the JDK's, which is slow until the JIT has compiled it, or the native one once there is content to move. */
final class Ciphers {
    private static final String AES_GCM = "AES/GCM/NoPadding";
    private static final long WORTH_LOADING_BYTES = 2 << 20;
    private static final AtomicLong MOVED = new AtomicLong();
    private static final ThreadLocal<Cipher> OF_THE_JDK = ThreadLocal.withInitial(Ciphers::ofTheJdk);
    private static final ThreadLocal<Cipher> FASTEST =
            ThreadLocal.withInitial(() -> ofTheNativeProvider().orElseGet(Ciphers::ofTheJdk));

    private Ciphers() {}

    static Cipher forBytes(int length) {
        return (MOVED.get() > WORTH_LOADING_BYTES || MOVED.addAndGet(length) > WORTH_LOADING_BYTES
                        ? FASTEST
                        : OF_THE_JDK)
                .get();
    }

    static Cipher ofTheJdk() {
        try {
            return Cipher.getInstance(AES_GCM);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Every Java runtime has AES-GCM.", e);
        }
    }

    static Optional<Cipher> ofTheNativeProvider() {
        return NativeCrypto.provider().flatMap(provider -> {
            try {
                return Optional.of(Cipher.getInstance(AES_GCM, provider));
            } catch (GeneralSecurityException | SecurityException e) {
                // Oracle's Java takes only ciphers from a provider's own signed jar.
                return Optional.empty();
            }
        });
    }
}
