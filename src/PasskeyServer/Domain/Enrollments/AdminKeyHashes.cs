using System.Security.Cryptography;
using System.Text;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Enrollments;

/// <summary>Taking a key out of <c>admin_api_key</c> revokes it, and with it the invitations that it made.</summary>
internal static class AdminKeyHashes
{
    public static byte[] Of(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));

    /// <summary>Each is compared in constant time, so that timing shows neither a key's bytes nor its length.</summary>
    public static bool IsConfigured(byte[] hash, ServerSettings settings) =>
        settings.Access.AdminApiKeys.Select(key => CryptographicOperations.FixedTimeEquals(hash, Of(key))).ToList().Contains(true);

    /// <summary>The hash of the configured key that made a token. None if no key made it, or if that key is gone.</summary>
    public static byte[]? MakerOf(EnrollmentRow token, string text, ServerSettings settings) => settings.Access.AdminApiKeys.Select(Of)
        .FirstOrDefault(hash => CryptographicOperations.FixedTimeEquals(EnrollmentToken.MacOf(text, hash), token.AdminKeyMac));
}
