using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Domain.WebAuthn;

/// <summary>Wording that the parts of a credential share.</summary>
internal static class Refusals
{
    private const int MaxQuotedLength = 200;

    public static ApiError Malformed(string field, string fault) => new(ErrorCodes.CredentialInvalid, $"{field} {fault}.");

    public static ApiError NotBase64(string field) => Malformed(field, "is not base64url or base64");

    public static Outcome<byte[]> Decode(string? text, string field) => Bytes.TryDecode(text, out var bytes) ? bytes : NotBase64(field);

    /// <summary>A client's text for a message. Anything long or unprintable is withheld, since messages reach logs and terminals.</summary>
    public static string Quote(string text) =>
        text.Length <= MaxQuotedLength && !text.AsSpan().ContainsAnyExceptInRange(' ', '~') ? $"'{text}'" : "(unprintable)";
}
