using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Domain.WebAuthn;

internal static class CredentialIds
{
    public const int MaxLength = 1023;
    public const string PublicKeyType = "public-key";

    /// <summary>The id that a credential goes by. Either member will do; where both are sent, they must spell the same bytes.</summary>
    public static Outcome<byte[]> Read(string? id, string? rawId, string? type)
    {
        if (type is not (null or PublicKeyType))
        {
            return Refusals.Malformed("type", $"must be '{PublicKeyType}'");
        }

        var (field, text) = rawId is null ? ("id", id) : ("rawId", rawId);
        if (!Bytes.TryDecode(text, out var bytes))
        {
            return text is null ? Refusals.Malformed(field, "is missing") : Refusals.NotBase64(field);
        }

        if (id is not null && id != text && !(Bytes.TryDecode(id, out var other) && other.AsSpan().SequenceEqual(bytes)))
        {
            return Refusals.Malformed("id", "does not spell the same bytes as rawId");
        }

        return bytes.Length is > 0 and <= MaxLength ? bytes : Refusals.Malformed(field, $"must be 1 to {MaxLength} bytes long");
    }
}
