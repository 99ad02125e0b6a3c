using System.Formats.Asn1;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.Json;
using PasskeyServer.Contracts;

namespace PasskeyServer.Tests.Domain.WebAuthn;

/// <summary>Makes certificates, each with its private key, and metadata BLOBs.</summary>
internal static class TestAuthority
{
    public static readonly TimeSpan Lifetime = TimeSpan.FromDays(365);

    private const string AaguidExtension = "1.3.6.1.4.1.45724.1.1.4";

    public static X509Certificate2 Root(string name = "Root") => Issue(null, $"CN={name}", isAuthority: true);

    public static X509Certificate2 Intermediate(this X509Certificate2 issuer) => Issue(issuer, "CN=Intermediate", isAuthority: true);

    public static X509Certificate2 Signer(this X509Certificate2 issuer, string name) => Issue(issuer, $"CN={name}", isAuthority: false);

    public static X509Certificate2 Attestation(this X509Certificate2 issuer, Guid? aaguid = null, params X509Extension[] extensions)
    {
        if (aaguid is { } model)
        {
            var octets = new AsnWriter(AsnEncodingRules.DER);
            octets.WriteOctetString(model.ToByteArray(bigEndian: true));
            extensions = [.. extensions, new X509Extension(AaguidExtension, octets.Encode(), critical: false)];
        }

        return Issue(issuer, $"C=AA, O=Example, OU=Authenticator Attestation, CN={Guid.NewGuid()}", isAuthority: false, extensions);
    }

    /// <summary>The same name and key as <paramref name="root"/>, vouched for by another root.</summary>
    public static X509Certificate2 CrossSign(this X509Certificate2 issuer, X509Certificate2 root)
    {
        var request = new CertificateRequest(root.SubjectName, root.PublicKey, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(true, false, 0, critical: true));
        return request.Create(issuer, issuer.NotBefore, issuer.NotAfter, [1]);
    }

    public static object Entry(Guid aaguid, X509Certificate2 root, params string[] statuses) => new
    {
        aaguid,
        metadataStatement = new { description = "A key", attestationRootCertificates = new[] { "broken", Der(root) } },
        statusReports = statuses.Select(status => new { status, effectiveDate = "2024-01-01" }),
    };

    public static string Blob(X509Certificate2[] signers, int number, params object[] entries)
    {
        using var ecdsa = signers[0].GetECDsaPrivateKey();
        using var rsa = signers[0].GetRSAPrivateKey();
        var header = new { alg = rsa is null ? "ES256" : "RS256", typ = "JWT", x5c = signers.Select(Der) };
        var signed = $"{Part(header)}.{Part(new { legalHeader = "Terms", no = number, nextUpdate = "2099-01-01", entries })}";
        var bytes = Encoding.ASCII.GetBytes(signed);
        var signature = rsa?.SignData(bytes, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1)
            ?? ecdsa!.SignData(bytes, HashAlgorithmName.SHA256);
        return $"{signed}.{Bytes.Encode(signature)}\n";
    }

    public static string Der(X509Certificate2 certificate) => Convert.ToBase64String(certificate.RawData);

    public static string Part(object value) => Bytes.Encode(JsonSerializer.SerializeToUtf8Bytes(value));

    private static X509Certificate2 Issue(X509Certificate2? issuer, string subject, bool isAuthority, params X509Extension[] extensions)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var issuerKey = issuer?.GetECDsaPrivateKey();
        var request = new CertificateRequest(subject, key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(isAuthority, false, 0, critical: true));
        Array.ForEach(extensions, request.CertificateExtensions.Add);

        var now = DateTimeOffset.UtcNow;
        using var certificate = request.Create(
            issuer?.SubjectName ?? request.SubjectName,
            X509SignatureGenerator.CreateForECDsa(issuerKey ?? key),
            now.AddDays(-1),
            now + (isAuthority ? 10 * Lifetime : Lifetime),
            [1, .. RandomNumberGenerator.GetBytes(8)]);
        return certificate.CopyWithPrivateKey(key);
    }
}
