using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace PasskeyServer.Platform.Settings;

/// <summary>The server's certificate with its key, and the chain that is sent with it.</summary>
internal sealed class TlsCertificate
{
    private readonly Lazy<SslStreamCertificateContext> _context;

    private TlsCertificate(X509Certificate2 leaf, X509Certificate2Collection chain)
    {
        (Leaf, Chain) = (leaf, chain);
        // Offline, or a handshake could wait on a download of missing issuers.
        _context = new(() => SslStreamCertificateContext.Create(leaf, chain, offline: true));
    }

    public X509Certificate2 Leaf { get; }

    public X509Certificate2Collection Chain { get; }

    public SslStreamCertificateContext Context => _context.Value;

    public static X509Certificate2Collection ParseCertificates(string pem)
    {
        X509Certificate2Collection certificates = [];
        try
        {
            certificates.ImportFromPem(pem);
        }
        catch (CryptographicException)
        {
            throw new FormatException("A certificate in the file is damaged. Get a new copy from its issuer.");
        }

        return certificates.Count > 0
            ? certificates
            : throw new FormatException(
                "The file has no BEGIN CERTIFICATE block. Convert a DER file with: openssl x509 -inform der -in FILE");
    }

    public static TlsCertificate WithKey(X509Certificate2Collection certificates, string keyPem)
    {
        if (keyPem.Contains("ENCRYPTED", StringComparison.Ordinal))
        {
            throw new FormatException("The key has a passphrase. Remove it with: openssl pkey -in FILE -out key.pem");
        }

        if (!keyPem.Contains("PRIVATE KEY-----", StringComparison.Ordinal))
        {
            throw new FormatException("The file has no BEGIN PRIVATE KEY block. Point it at the certificate's key, in PEM.");
        }

        // People join chains in either order, so the leaf is whichever certificate the key fits.
        foreach (var candidate in certificates)
        {
            if (Pair(candidate, keyPem) is { } leaf)
            {
                return new TlsCertificate(leaf, [.. certificates.Where(other => !ReferenceEquals(other, candidate))]);
            }
        }

        throw new FormatException("The key does not belong to the certificate in tls_cert. Use the two files that were issued together.");
    }

    private static X509Certificate2? Pair(X509Certificate2 certificate, string keyPem)
    {
        try
        {
            var paired = X509Certificate2.CreateFromPem(certificate.ExportCertificatePem(), keyPem);
            // Windows' TLS cannot use a key that exists only in memory, as one read from PEM does.
            return OperatingSystem.IsWindows() ? X509CertificateLoader.LoadPkcs12(paired.Export(X509ContentType.Pkcs12), null) : paired;
        }
        catch (Exception fault) when (fault is CryptographicException or ArgumentException)
        {
            return null;
        }
    }
}
