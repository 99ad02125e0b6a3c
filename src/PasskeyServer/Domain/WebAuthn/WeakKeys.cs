using Org.BouncyCastle.Math;
using Org.BouncyCastle.Math.EC.Rfc8032;

namespace PasskeyServer.Domain.WebAuthn;

/// <summary>Finds public keys for which anyone could sign, or nobody. Each answer is a clause, or null for a sound key.</summary>
internal static class WeakKeys
{
    // The longest in common use. The test's cost grows with the cube of the length, and a stranger chooses the key.
    private const int MaxBitsTestedForPrimality = 4096;

    public static string? FaultOfEd25519(byte[] point) => Ed25519.ValidatePublicKeyFull(point, 0)
        ? null
        : "it is not a canonically encoded Ed25519 point of prime order";

    /// <summary>The checks of NIST SP 800-89 5.3.3 that are cheap enough for each sign-in.</summary>
    public static string? FaultOfRsa(byte[] modulus, byte[] exponent) =>
        exponent is [] or [1] || exponent[^1] % 2 == 0 ? "its RSA exponent is not an odd number above 1"
        : Primes.HasAnySmallFactors(new BigInteger(1, modulus)) ? "its RSA modulus is even or has another small factor"
        : null;

    /// <summary>The private key follows from a modulus that is a prime or a power of one. This test is too slow for a sign-in.</summary>
    public static string? FaultOfNewRsa(byte[] modulus) =>
        8 * modulus.Length > MaxBitsTestedForPrimality
        || Primes.EnhancedMRProbablePrimeTest(new BigInteger(1, modulus), new(), iterations: 1).IsNotPrimePower
            ? null
            : "its RSA modulus is a prime, or has a factor that is easy to find";
}
