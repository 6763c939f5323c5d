package angel.keys;

import angel.base.Malformed;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringReader;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.bouncycastle.asn1.ASN1Primitive;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.util.encoders.DecoderException;
import org.bouncycastle.util.io.pem.PemObject;
import org.bouncycastle.util.io.pem.PemReader;

/** A certificate and its key, for HTTPS towards ordinary clients. Between nodes, {@link DeviceKey} serves instead. */
public final class ServerCertificate {
    /** The key store never leaves memory, so its password protects nothing. */
    private static final String NO_PASSWORD = "";

    private final List<X509Certificate> chain;
    private final PrivateKey key;

    ServerCertificate(List<X509Certificate> chain, PrivateKey key) {
        this.chain = chain;
        this.key = key;
    }

    /** Makes a self-signed one for this machine's loopback addresses. */
    public static ServerCertificate forLoopback(Instant now) {
        return LoopbackCertificate.issue(now);
    }

    /**
     * Reads PEM. One text may hold both.
     *
     * @param certificates the server's own first, then any that lead to an authority
     * @param key RSA, EC or Ed25519, without a passphrase
     */
    public static ServerCertificate parse(String certificates, String key) {
        List<X509Certificate> chain = blocks(certificates, "CERTIFICATE").stream()
                .map(block -> certificate(block.getContent()))
                .toList();
        if (chain.isEmpty()) {
            throw new Malformed("There is no certificate in PEM form, which begins with BEGIN CERTIFICATE.");
        }
        PemObject keyBlock = blocks(key, "PRIVATE KEY").stream()
                .findFirst()
                .orElseThrow(() ->
                        new Malformed("There is no private key in PEM form, which begins with BEGIN PRIVATE KEY."));
        if (keyBlock.getType().startsWith("ENCRYPTED") || !keyBlock.getHeaders().isEmpty()) {
            throw new Malformed("The key has a passphrase: make a copy without one, with 'openssl pkey'.");
        }
        return new ServerCertificate(chain, keyOf(chain.get(0), keyBlock));
    }

    public Instant expires() {
        return chain.get(0).getNotAfter().toInstant();
    }

    public String certificatePem() {
        try {
            var pem = new StringBuilder();
            for (X509Certificate certificate : chain) {
                pem.append(pem("CERTIFICATE", certificate.getEncoded()));
            }
            return pem.toString();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("A certificate that was read can be written.", e);
        }
    }

    public String keyPem() {
        return pem("PRIVATE KEY", key.getEncoded());
    }

    public SSLContext serverContext() {
        try {
            KeyStore store = KeyStore.getInstance("PKCS12");
            store.load(null, null);
            store.setKeyEntry("server", key, NO_PASSWORD.toCharArray(), chain.toArray(X509Certificate[]::new));
            KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
            keys.init(store, NO_PASSWORD.toCharArray());
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(keys.getKeyManagers(), null, null);
            return context;
        } catch (GeneralSecurityException | IOException e) {
            throw new Malformed("The certificates are no chain: put the server's first, and each issuer after it.", e);
        }
    }

    static X509Certificate certificate(byte[] der) {
        try {
            return (X509Certificate)
                    CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(der));
        } catch (GeneralSecurityException e) {
            throw new Malformed("The certificate is damaged.", e);
        }
    }

    /** A wrong key would otherwise show only as a failed handshake in every client. */
    private static PrivateKey keyOf(X509Certificate certificate, PemObject block) {
        String kind = certificate.getPublicKey().getAlgorithm();
        String mismatch = "The key is not the certificate's.";
        try {
            // OpenSSL's older forms hold the bare key, and leave its kind to the label.
            byte[] pkcs8 = block.getType().equals("PRIVATE KEY")
                    ? block.getContent()
                    : new PrivateKeyInfo(
                                    SubjectPublicKeyInfo.getInstance(
                                                    certificate.getPublicKey().getEncoded())
                                            .getAlgorithm(),
                                    ASN1Primitive.fromByteArray(block.getContent()))
                            .getEncoded();
            PrivateKey key = KeyFactory.getInstance(kind).generatePrivate(new PKCS8EncodedKeySpec(pkcs8));
            Signature signature = Signature.getInstance(
                    switch (kind) {
                        case "RSA" -> "SHA256withRSA";
                        case "EC" -> "SHA256withECDSA";
                        default -> kind;
                    });
            signature.initSign(key);
            signature.update(certificate.getEncoded());
            byte[] signed = signature.sign();
            signature.initVerify(certificate.getPublicKey());
            signature.update(certificate.getEncoded());
            if (!signature.verify(signed)) {
                throw new Malformed(mismatch);
            }
            return key;
        } catch (GeneralSecurityException | IOException e) {
            throw new Malformed(mismatch, e);
        }
    }

    private static List<PemObject> blocks(String text, String labelEnding) {
        var blocks = new ArrayList<PemObject>();
        try (var reader = new PemReader(new StringReader(text))) {
            for (PemObject block = reader.readPemObject(); block != null; block = reader.readPemObject()) {
                if (block.getType().endsWith(labelEnding) && block.getContent().length > 0) {
                    blocks.add(block);
                }
            }
        } catch (IOException | DecoderException e) {
            throw new Malformed("The PEM text is damaged.", e);
        }
        return blocks;
    }

    private static String pem(String label, byte[] der) {
        return "-----BEGIN %s-----\n%s\n-----END %s-----\n"
                .formatted(label, Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der), label);
    }
}
