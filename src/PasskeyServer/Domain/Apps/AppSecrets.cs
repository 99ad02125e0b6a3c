using System.Security.Cryptography;
using System.Text;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Apps;

/// <summary>Apps' ids and secrets. Secrets are too long to guess, so SHA-256 guards them as well as a slow hash would.</summary>
internal static class AppSecrets
{
    private const int MinLength = 32;
    private const int MaxLength = 256;

    // Clients disagree on how to encode anything else in a Basic header.
    private const string Alphabet = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";

    public static string NewId() => RandomNumberGenerator.GetHexString(24, lowercase: true);

    public static string NewSecret() => RandomNumberGenerator.GetString(Alphabet, 43);

    public static ApiError? RefuseIfWeak(string secret) =>
        secret.Length is >= MinLength and <= MaxLength && secret.All(c => c is >= ' ' and <= '~')
            ? null
            : Errors.Invalid($"'secret' must be {MinLength} to {MaxLength} printable ASCII characters. Leave it out to have one made.");

    public static AppSecretRow RowOf(string appId, string secret, DateTime now) => new(Guid.CreateVersion7(now), appId, Hash(secret), now);

    public static bool HasSecret(this AppRow app, string secret)
    {
        var hash = Hash(secret);
        return app.Secrets.Exists(stored => CryptographicOperations.FixedTimeEquals(stored.Hash, hash));
    }

    private static byte[] Hash(string secret) => SHA256.HashData(Encoding.UTF8.GetBytes(secret));
}
