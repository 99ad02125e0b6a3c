using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace PasskeyServer.WebAuthn;

/// <summary>A signer's certificate, followed by those that the signer says lead to a root.</summary>
internal sealed class CertificatePath(X509Certificate2[] certificates) : IDisposable
{
    public X509Certificate2 Signer => certificates[0];

    /// <summary>Only <paramref name="anchors"/> are trusted: not the machine's roots, and not a root that the path brought along.</summary>
    public bool LeadsTo(IEnumerable<X509Certificate2> anchors, DateTimeOffset now)
    {
        using var chain = new X509Chain();
        var policy = chain.ChainPolicy;
        policy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        policy.CustomTrustStore.AddRange(anchors.ToArray());
        policy.ExtraStore.AddRange(certificates[1..]);
        policy.VerificationTime = now.UtcDateTime;
        // The sender wrote every address in these certificates, so none is ever fetched.
        policy.DisableCertificateDownloads = true;
        policy.RevocationMode = X509RevocationMode.NoCheck;
        try
        {
            return chain.Build(Signer);
        }
        catch (CryptographicException)
        {
            return false;
        }
    }

    public void Dispose() => Array.ForEach(certificates, certificate => certificate.Dispose());
}
