package angel.keys;

import java.io.IOException;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.SecureRandom;
import java.security.Signature;
import java.security.spec.ECGenParameterSpec;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Encoding;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.DERBitString;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.ExtensionsGenerator;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.asn1.x509.TBSCertificate;
import org.bouncycastle.asn1.x509.Time;
import org.bouncycastle.asn1.x509.V3TBSCertificateGenerator;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;

/** Makes a self-signed certificate that is safe to trust: it names loopback alone, and can vouch for no other. */
final class LoopbackCertificate {
    /** Apple's systems refuse a server's certificate that lasts over 825 days. */
    private static final Duration LIFE = Duration.ofDays(820);

    private static final Duration CLOCK_SLACK = Duration.ofDays(1);
    private static final int SERIAL_BITS = 120;
    private static final AlgorithmIdentifier ECDSA = new AlgorithmIdentifier(X9ObjectIdentifiers.ecdsa_with_SHA256);

    private LoopbackCertificate() {}

    static ServerCertificate issue(Instant now) {
        try {
            // Windows and browsers take no Ed25519 certificate.
            KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
            generator.initialize(new ECGenParameterSpec("secp256r1"));
            KeyPair keys = generator.generateKeyPair();
            TBSCertificate body =
                    body(SubjectPublicKeyInfo.getInstance(keys.getPublic().getEncoded()), now);
            Signature signature = Signature.getInstance("SHA256withECDSA");
            signature.initSign(keys.getPrivate());
            signature.update(body.getEncoded(ASN1Encoding.DER));
            byte[] signed = new DERSequence(new ASN1Encodable[] {body, ECDSA, new DERBitString(signature.sign())})
                    .getEncoded(ASN1Encoding.DER);
            return new ServerCertificate(List.of(ServerCertificate.certificate(signed)), keys.getPrivate());
        } catch (GeneralSecurityException | IOException e) {
            throw new IllegalStateException("Every Java 17 signs with P-256.", e);
        }
    }

    private static TBSCertificate body(SubjectPublicKeyInfo key, Instant now) throws IOException {
        BigInteger serial = new BigInteger(SERIAL_BITS, new SecureRandom()).setBit(SERIAL_BITS);
        // Clients look a trusted certificate up by name, and may stop at an earlier one of the same name.
        var name = new X500Name(
                "O=Angel drive %s,CN=localhost".formatted(HexFormat.of().toHexDigits(serial.intValue())));
        var extensions = new ExtensionsGenerator();
        extensions.addExtension(Extension.basicConstraints, /* critical= */ true, new BasicConstraints(false));
        extensions.addExtension(
                Extension.extendedKeyUsage, /* critical= */ false, new ExtendedKeyUsage(KeyPurposeId.id_kp_serverAuth));
        extensions.addExtension(
                Extension.subjectAlternativeName,
                /* critical= */ false,
                new GeneralNames(new GeneralName[] {
                    new GeneralName(GeneralName.dNSName, "localhost"),
                    new GeneralName(GeneralName.iPAddress, "127.0.0.1"),
                    new GeneralName(GeneralName.iPAddress, "::1")
                }));
        var body = new V3TBSCertificateGenerator();
        body.setSerialNumber(new ASN1Integer(serial));
        body.setSignature(ECDSA);
        body.setIssuer(name);
        body.setSubject(name);
        body.setStartDate(new Time(Date.from(now.minus(CLOCK_SLACK)), Locale.ROOT));
        body.setEndDate(new Time(Date.from(now.plus(LIFE)), Locale.ROOT));
        body.setSubjectPublicKeyInfo(key);
        body.setExtensions(extensions.generate());
        return body.generateTBSCertificate();
    }
}
