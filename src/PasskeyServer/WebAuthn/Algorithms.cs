using NSec.Cryptography;

namespace PasskeyServer.WebAuthn;

/// <summary>The COSE algorithms that we verify. Some are never offered, and only come with imported passkeys.</summary>
internal enum CoseAlgorithm
{
    ES256 = -7,
    EdDSA = -8,
    ES384 = -35,
    ES512 = -36,
    PS256 = -37,
    PS384 = -38,
    PS512 = -39,
    RS256 = -257,
    RS384 = -258,
    RS512 = -259,
}

internal static class Algorithms
{
    /// <summary>Why EdDSA cannot be verified on this machine, if it cannot: it needs libsodium, a native library.</summary>
    public static string? EdDsaFault { get; } = FaultOf(() => _ = SignatureAlgorithm.Ed25519);

    public static IReadOnlyList<CoseAlgorithm> Offered { get; } = Offer(withEdDsa: EdDsaFault is null);

    // Authenticators take the first that they know. ES256 leads because some old security keys encode EdDSA keys wrongly;
    // Windows Hello needs RS256.
    public static CoseAlgorithm[] Offer(bool withEdDsa) => withEdDsa
        ? [CoseAlgorithm.ES256, CoseAlgorithm.EdDSA, CoseAlgorithm.RS256, CoseAlgorithm.ES384, CoseAlgorithm.ES512]
        : [CoseAlgorithm.ES256, CoseAlgorithm.RS256, CoseAlgorithm.ES384, CoseAlgorithm.ES512];

    public static string? FaultOf(Action loadLibrary)
    {
        try
        {
            loadLibrary();
            return null;
        }
        catch (Exception e) when (e is PlatformNotSupportedException or TypeInitializationException or DllNotFoundException
            or BadImageFormatException or InvalidOperationException)
        {
            return e.GetBaseException().Message;
        }
    }
}
