using System.Security.Cryptography.X509Certificates;

namespace PasskeyServer.Testing;

/// <summary>The values are COSE algorithm identifiers.</summary>
public enum PasskeyAlgorithm
{
    ES256 = -7,
    EdDSA = -8,
    RS256 = -257,
}

/// <summary>How a <see cref="SoftwareAuthenticator"/> answers. By default it is honest, device-bound and verifies its user.</summary>
public sealed record AuthenticatorBehavior
{
    /// <summary>The algorithm of a new credential, whether or not the options offer it.</summary>
    public PasskeyAlgorithm Algorithm { get; init; } = PasskeyAlgorithm.ES256;

    /// <summary>The origin to report, in place of the authenticator's own.</summary>
    public string? Origin { get; init; }

    /// <summary>The RP ID to sign for, in place of the one in the options.</summary>
    public string? RpId { get; init; }

    public bool CrossOrigin { get; init; }

    public string? TopOrigin { get; init; }

    public bool UserPresent { get; init; } = true;

    public bool UserVerified { get; init; } = true;

    public bool BackupEligible { get; init; }

    public bool BackedUp { get; init; }

    /// <summary>The counter to report and keep. Without one, it starts at 0 and rises by one with each assertion.</summary>
    public uint? SignCount { get; init; }

    /// <summary>The id of a new credential; or the credential that answers a request, even if the options do not allow it.</summary>
    public byte[]? CredentialId { get; init; }

    public IReadOnlyList<string>? Transports { get; init; } = ["internal"];

    public Guid Aaguid { get; init; }

    /// <summary>Extension outputs for the authenticator data, as an encoded CBOR map.</summary>
    public byte[]? Extensions { get; init; }

    /// <summary>The certificates of a <c>packed</c> attestation statement. The first needs a P-256 private key.</summary>
    public IReadOnlyList<X509Certificate2>? AttestationChain { get; init; }

    /// <summary>Rewrites the client data's JSON before it is signed.</summary>
    public Func<string, string>? EditClientData { get; init; }

    /// <summary>Rewrites the authenticator data before it is signed.</summary>
    public Func<byte[], byte[]>? EditAuthenticatorData { get; init; }
}
