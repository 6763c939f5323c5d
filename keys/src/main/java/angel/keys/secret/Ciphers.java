package angel.keys.secret;

import com.amazon.corretto.crypto.provider.AmazonCorrettoCryptoProvider;
import java.security.GeneralSecurityException;
import java.security.Provider;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import javax.crypto.Cipher;

/**
 * Gives each thread its AES-GCM. The JDK's is slow until the JIT has compiled it, and Amazon's native one takes 0.4 s to
 * load, so a process changes over once it has shown that it has content to move. Both give the same bytes.
 */
final class Ciphers {
    private static final String AES_GCM = "AES/GCM/NoPadding";
    private static final long WORTH_LOADING_BYTES = 2 << 20;
    private static final AtomicLong MOVED = new AtomicLong();
    private static final ThreadLocal<Cipher> OF_THE_JDK = ThreadLocal.withInitial(Ciphers::ofTheJdk);
    private static final ThreadLocal<Cipher> FASTEST =
            ThreadLocal.withInitial(() -> Native.cipher().orElseGet(Ciphers::ofTheJdk));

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

    /** A class of its own, so that nothing is loaded before it is used. */
    static final class Native {
        private static final Optional<Provider> PROVIDER = load();

        private Native() {}

        /** Empty except on Linux for x86-64, and where the temporary folder takes no program. */
        static Optional<Cipher> cipher() {
            try {
                return PROVIDER.isEmpty() ? Optional.empty() : Optional.of(Cipher.getInstance(AES_GCM, PROVIDER.get()));
            } catch (GeneralSecurityException | SecurityException e) {
                // Oracle's Java takes only providers in their own signed jar.
                return Optional.empty();
            }
        }

        private static Optional<Provider> load() {
            if (!System.getProperty("os.name").equals("Linux")
                    || !System.getProperty("os.arch").equals("amd64")) {
                return Optional.empty();
            }
            try {
                AmazonCorrettoCryptoProvider provider = AmazonCorrettoCryptoProvider.INSTANCE;
                return provider.getLoadingError() == null ? Optional.of(provider) : Optional.empty();
            } catch (RuntimeException | LinkageError e) {
                return Optional.empty();
            }
        }
    }
}
