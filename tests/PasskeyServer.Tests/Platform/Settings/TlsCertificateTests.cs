using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using PasskeyServer.Hosting;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Tests.Platform.Settings;

public sealed class TlsCertificateTests
{
    private static readonly LocalCertificates s_made = LocalCertificates.Issue(["localhost"], DateTimeOffset.UtcNow);

    [Fact]
    public void The_leaf_is_found_wherever_it_stands_in_the_chain()
    {
        var certificate = Load(s_made.Authority + s_made.Certificate, s_made.Key);

        Assert.True(certificate.Leaf.MatchesHostname("localhost"));
        Assert.Equal(certificate.Leaf.Issuer, Assert.Single(certificate.Chain).Subject);
    }

    [Fact]
    public void Keys_in_the_older_RSA_and_EC_forms_are_read()
    {
        using var rsa = RSA.Create(2048);
        using var signed = new CertificateRequest("CN=localhost", rsa, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1)
            .CreateSelfSigned(DateTimeOffset.UtcNow, DateTimeOffset.UtcNow.AddDays(1));
        using var ec = ECDsa.Create();
        ec.ImportFromPem(s_made.Key);

        Assert.True(Load(signed.ExportCertificatePem(), rsa.ExportRSAPrivateKeyPem()).Leaf.HasPrivateKey);
        Assert.True(Load(s_made.Certificate, ec.ExportECPrivateKeyPem()).Leaf.HasPrivateKey);
    }

    [Fact]
    public void Each_wrong_file_is_named_with_its_fix()
    {
        using var other = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var encrypted =
            other.ExportEncryptedPkcs8PrivateKeyPem("x", new PbeParameters(PbeEncryptionAlgorithm.Aes128Cbc, HashAlgorithmName.SHA256, 1));

        AssertRefused(s_made.Key, s_made.Certificate, "no BEGIN CERTIFICATE block");
        AssertRefused(s_made.Certificate, s_made.Certificate, "no BEGIN PRIVATE KEY block");
        AssertRefused(s_made.Certificate, encrypted, "has a passphrase");
        AssertRefused(s_made.Certificate, other.ExportPkcs8PrivateKeyPem(), "does not belong");
    }

    private static TlsCertificate Load(string certificate, string key) =>
        TlsCertificate.WithKey(TlsCertificate.ParseCertificates(certificate), key);

    private static void AssertRefused(string certificate, string key, string expected) =>
        Assert.Contains(expected, Assert.Throws<FormatException>(() => Load(certificate, key)).Message, StringComparison.Ordinal);
}
