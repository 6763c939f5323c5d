package angel.keys;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.Arrays;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Encoding;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1Object;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.DERBitString;
import org.bouncycastle.asn1.DERGeneralizedTime;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.DERUTCTime;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.Extensions;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.asn1.x509.TBSCertificate;
import org.bouncycastle.asn1.x509.Time;
import org.bouncycastle.asn1.x509.V3TBSCertificateGenerator;

/** Carries a generation through TLS, which knows only X.509. */
final class DeviceCertificate {
    // The arc 2.25 belongs to UUIDs, and needs no registration.
    private static final String GENERATION_OID = "2.25.189002793286133598053984657624654500653";
    private static final AlgorithmIdentifier ED25519 = new AlgorithmIdentifier(new ASN1ObjectIdentifier("1.3.101.112"));

    private DeviceCertificate() {}

    static X509Certificate issue(Generation generation, SigningKey key) {
        TBSCertificate body = body(generation, key.publicKey());
        DERBitString signature = new DERBitString(key.signUnlabelled(der(body)));
        byte[] signed = der(new DERSequence(new ASN1Encodable[] {body, ED25519, signature}));
        try {
            return (X509Certificate)
                    CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(signed));
        } catch (CertificateException e) {
            throw new IllegalStateException("Java cannot read the device certificate.", e);
        }
    }

    static Generation generationOf(X509Certificate certificate) {
        byte[] extension = certificate.getExtensionValue(GENERATION_OID);
        if (extension == null) {
            throw new Malformed("The certificate is not that of an Angel node: check the address.");
        }
        // X.509 wraps every extension's value in an octet string, and this value is one itself.
        Decoder in = new Decoder(octets(octets(extension)));
        Generation generation = Generation.read(in);
        in.end();
        byte[] named = der(new SubjectPublicKeyInfo(ED25519, generation.deviceKey()));
        if (!Arrays.equals(named, certificate.getPublicKey().getEncoded())) {
            throw new Malformed("The certificate's key is not the one that its owner certified.");
        }
        return generation;
    }

    private static TBSCertificate body(Generation generation, byte[] publicKey) {
        Encoder encoded = new Encoder();
        generation.write(encoded);
        byte[] value = der(new DEROctetString(encoded.toBytes()));
        X500Name name = new X500Name("CN=angel");
        V3TBSCertificateGenerator body = new V3TBSCertificateGenerator();
        body.setSerialNumber(new ASN1Integer(1));
        body.setSignature(ED25519);
        body.setIssuer(name);
        body.setSubject(name);
        // A newer generation ends this one, not a date: a wrong clock must not part two friends.
        body.setStartDate(new Time(new DERUTCTime("700101000000Z")));
        body.setEndDate(new Time(new DERGeneralizedTime("99991231235959Z")));
        body.setSubjectPublicKeyInfo(new SubjectPublicKeyInfo(ED25519, publicKey));
        body.setExtensions(new Extensions(new Extension(new ASN1ObjectIdentifier(GENERATION_OID), false, value)));
        return body.generateTBSCertificate();
    }

    private static byte[] octets(byte[] der) {
        try {
            if (der.length > 0) {
                return ASN1OctetString.getInstance(der).getOctets();
            }
        } catch (IllegalArgumentException | IllegalStateException e) {
            throw new Malformed("The certificate's generation is damaged.", e);
        }
        throw new Malformed("The certificate's generation is empty.");
    }

    private static byte[] der(ASN1Object value) {
        try {
            return value.getEncoded(ASN1Encoding.DER);
        } catch (IOException e) {
            throw new IllegalStateException("Encoding to memory cannot fail.", e);
        }
    }
}
