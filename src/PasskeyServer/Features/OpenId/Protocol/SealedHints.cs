using System.Security.Claims;
using System.Security.Cryptography;
using System.Text.Json;
using OpenIddict.Abstractions;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Keys;

namespace PasskeyServer.Features.OpenId.Protocol;

/// <summary>
/// The short form in which a validated <c>id_token_hint</c> travels through our own redirects, where a whole ID token would be too
/// long for a proxy. It is not a JWT, so no app can take it for an ID token.
/// </summary>
internal sealed class SealedHints(KeyRing keys)
{
    private const string Purpose = "id_token_hint";

    private static readonly string[] s_kept = ["sub", "sid", "aud", "azp", "iat", "exp", "auth_time"];

    public static bool IsJwt(string hint) => hint.Contains('.');

    public string Seal(ClaimsPrincipal idToken)
    {
        var claims = idToken.Claims.Where(claim => s_kept.Contains(claim.Type)).ToDictionary(claim => claim.Type, claim => claim.Value);
        return Bytes.Encode(keys.Current.Protector(Purpose).Protect(JsonSerializer.SerializeToUtf8Bytes(claims)));
    }

    /// <summary>None unless it was sealed here.</summary>
    public ClaimsPrincipal? Open(string hint)
    {
        if (!Bytes.TryDecode(hint, out var box))
        {
            return null;
        }

        try
        {
            var claims = JsonSerializer.Deserialize<Dictionary<string, string>>(keys.Current.Protector(Purpose).Unprotect(box))!;
            return new ClaimsPrincipal(new ClaimsIdentity(claims.Select(claim => new Claim(claim.Key, claim.Value))))
                .SetTokenType(OpenIddictConstants.TokenTypeIdentifiers.IdentityToken);
        }
        catch (CryptographicException)
        {
            return null;
        }
    }
}
