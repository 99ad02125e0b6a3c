using NSec.Cryptography;
using static Fido2NetLib.Objects.COSE.Algorithm;
using CoseAlgorithm = Fido2NetLib.Objects.COSE.Algorithm;

namespace PasskeyServer.Domain.WebAuthn;

/// <summary>The signature algorithms that a new passkey may use.</summary>
internal static class Algorithms
{
    /// <summary>Why EdDSA cannot be verified on this machine, if it cannot: it needs libsodium, a native library.</summary>
    public static string? EdDsaFault { get; } = LoadLibsodium();

    // Authenticators take the first that they know. ES256 leads because some old security keys encode EdDSA keys wrongly;
    // Windows Hello needs RS256.
    public static IReadOnlyList<CoseAlgorithm> Offered { get; } =
        EdDsaFault is null ? [ES256, EdDSA, RS256, ES384, ES512] : [ES256, RS256, ES384, ES512];

    private static string? LoadLibsodium()
    {
        try
        {
            _ = SignatureAlgorithm.Ed25519;
            return null;
        }
        catch (Exception e) when (e is PlatformNotSupportedException or TypeInitializationException or DllNotFoundException
            or EntryPointNotFoundException or BadImageFormatException or InvalidOperationException)
        {
            return e.GetBaseException().Message;
        }
    }
}
