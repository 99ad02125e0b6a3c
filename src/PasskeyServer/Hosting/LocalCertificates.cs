using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace PasskeyServer.Hosting;

/// <summary>A certificate for development, and the authority that issued it, as PEM.</summary>
/// <remarks>The authority's key is thrown away, so trusting it vouches for this one certificate and can never vouch for another.</remarks>
internal sealed class LocalCertificates(string authority, string certificate, string key)
{
    /// <summary>Apple's systems refuse a server certificate that lasts more than 825 days.</summary>
    public const int Days = 820;

    private const string ServerAuthentication = "1.3.6.1.5.5.7.3.1";

    public string Authority => authority;

    public string Certificate => certificate;

    public string Key => key;

    /// <param name="names">Domains and IP addresses.</param>
    public static LocalCertificates Issue(IEnumerable<string> names, DateTimeOffset now)
    {
        // From yesterday, for a phone or a container whose clock is behind.
        var (from, until) = (now.AddDays(-1), now.AddDays(Days));
        using var authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var authority = AuthorityRequest(authorityKey).CreateSelfSigned(from, until);
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var certificate = ServerRequest(key, names, authority).Create(authority, from, until, RandomNumberGenerator.GetBytes(16));
        return new(
            authority.ExportCertificatePem() + "\n", certificate.ExportCertificatePem() + "\n", key.ExportPkcs8PrivateKeyPem() + "\n");
    }

    private static CertificateRequest AuthorityRequest(ECDsa key)
    {
        // Trust stores tell authorities apart by name.
        var name = $"CN=Passkey Server local CA {RandomNumberGenerator.GetHexString(8)}";
        var request = new CertificateRequest(name, key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority(pathLengthConstraint: 0));
        request.CertificateExtensions.Add(
            new X509KeyUsageExtension(X509KeyUsageFlags.KeyCertSign | X509KeyUsageFlags.CrlSign, critical: true));
        request.CertificateExtensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false));
        return request;
    }

    private static CertificateRequest ServerRequest(ECDsa key, IEnumerable<string> names, X509Certificate2 authority)
    {
        var alternatives = new SubjectAlternativeNameBuilder();
        foreach (var name in names)
        {
            if (IPAddress.TryParse(name, out var address))
            {
                alternatives.AddIpAddress(address);
            }
            else
            {
                alternatives.AddDnsName(name);
            }
        }

        var request = new CertificateRequest("CN=Passkey Server", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(alternatives.Build());
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForEndEntity());
        request.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.DigitalSignature, critical: true));
        request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension([new Oid(ServerAuthentication)], critical: false));
        request.CertificateExtensions.Add(
            X509AuthorityKeyIdentifierExtension.CreateFromCertificate(
                authority, includeKeyIdentifier: true, includeIssuerAndSerial: false));
        return request;
    }
}
