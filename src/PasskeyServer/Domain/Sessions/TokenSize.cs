using System.Text.Encodings.Web;
using System.Text.Json;

namespace PasskeyServer.Domain.Sessions;

/// <summary>Keeps a JWT short enough for where it must travel, by leaving out claims about the user that can be fetched.</summary>
internal static class TokenSize
{
    /// <summary>Fits in a cookie, and in a header of any common proxy.</summary>
    public const int MaxAccessToken = 3999;

    /// <summary>As an <c>id_token_hint</c>, it leaves 2 KB of a proxy's 8 KB request line for the other parameters.</summary>
    public const int MaxIdToken = 6000;

    /// <summary>Of JSON. Neither an audience nor a nonce can be left out, so a request for more than this is refused.</summary>
    public const int MaxAudienceBytes = 1800;

    public const int MaxNonceBytes = 2000;

    private static readonly string[] s_mostNeededFirst = ["email", "email_verified", "external_id", "preferred_username", "name", "groups"];

    // As the JWT library writes a payload.
    private static readonly JsonSerializerOptions s_json = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static int JsonBytes(object value) => JsonSerializer.SerializeToUtf8Bytes(value, s_json).Length;

    /// <summary>
    /// Signs a token again with as many of the optional claims as fit: the standard ones first, then the others from the smallest.
    /// A claim is whole or absent, since part of a list would be taken for all of it.
    /// </summary>
    /// <param name="claims">What <paramref name="sign"/> signs. Those that do not fit are removed from it.</param>
    public static string Shrink(int maxLength, IDictionary<string, object> claims, IEnumerable<string> optional, Func<string> sign)
    {
        var candidates = (
            from name in optional
            let rank = Array.IndexOf(s_mostNeededFirst, name)
            let bytes = JsonBytes(name) + JsonBytes(claims[name]) + ",:".Length
            orderby rank < 0, rank, bytes
            select (Name: name, Value: claims[name], Bytes: bytes)).ToList();
        candidates.ForEach(claim => claims.Remove(claim.Name));

        // Base64 takes four characters for three bytes, and may round up by one.
        var room = (maxLength - sign().Length - 1) * 3 / 4;
        foreach (var (name, value, bytes) in candidates)
        {
            if (bytes <= room)
            {
                claims[name] = value;
                room -= bytes;
            }
        }

        return sign();
    }
}
