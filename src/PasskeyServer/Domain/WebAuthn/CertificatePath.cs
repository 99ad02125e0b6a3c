using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace PasskeyServer.Domain.WebAuthn;

/// <summary>A signer's certificate, followed by those that the signer says lead to a root.</summary>
internal sealed class CertificatePath(X509Certificate2[] certificates) : IDisposable
{
    public X509Certificate2 Signer => certificates[0];

    /// <summary>Only <paramref name="anchors"/> are trusted: not the machine's roots, and not a root that the path brought along.</summary>
    /// <remarks>An anchor need not be a root: WebAuthn and the FIDO metadata also allow an intermediate, or the signer itself.</remarks>
    public bool LeadsTo(IReadOnlyList<X509Certificate2> anchors, DateTimeOffset now)
    {
        using var chain = NewChain(anchors);
        chain.ChainPolicy.VerificationTime = now.UtcDateTime;
        try
        {
            return chain.Build(Signer) || IsSoundUpToAnAnchor(chain, anchors);
        }
        catch (CryptographicException)
        {
            return false;
        }
    }

    /// <summary>A copy of the self-signed certificate that the path ends in, if it does. That says nothing of trust.</summary>
    public X509Certificate2? FindRoot(IReadOnlyList<X509Certificate2> known)
    {
        using var chain = NewChain(known);
        _ = chain.Build(Signer);
        return chain.ChainStatus.Any(fault => fault.Status.HasFlag(X509ChainStatusFlags.PartialChain))
            ? null
            : X509CertificateLoader.LoadCertificate(chain.ChainElements[^1].Certificate.RawData);
    }

    public void Dispose() => Array.ForEach(certificates, certificate => certificate.Dispose());

    private X509Chain NewChain(IReadOnlyList<X509Certificate2> anchors)
    {
        var chain = new X509Chain();
        var policy = chain.ChainPolicy;
        policy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        policy.CustomTrustStore.AddRange(anchors.ToArray());
        policy.ExtraStore.AddRange(certificates[1..]);
        // The sender wrote every address in these certificates, so none is ever fetched.
        policy.DisableCertificateDownloads = true;
        policy.RevocationMode = X509RevocationMode.NoCheck;
        return chain;
    }

    // X509Chain trusts only self-signed anchors, but it reports on each link even of a chain that it refuses.
    private static bool IsSoundUpToAnAnchor(X509Chain chain, IReadOnlyList<X509Certificate2> anchors)
    {
        foreach (var link in chain.ChainElements)
        {
            var faults = link.ChainElementStatus.Aggregate(X509ChainStatusFlags.NoError, (all, fault) => all | fault.Status);
            if (anchors.Any(anchor => anchor.RawDataMemory.Span.SequenceEqual(link.Certificate.RawDataMemory.Span)))
            {
                return faults is X509ChainStatusFlags.NoError or X509ChainStatusFlags.PartialChain;
            }

            if (faults != X509ChainStatusFlags.NoError)
            {
                return false;
            }
        }

        return false;
    }
}
