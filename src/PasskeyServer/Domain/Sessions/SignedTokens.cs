using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Keys;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Sessions;

/// <summary>Makes and reads our JWTs.</summary>
internal sealed class SignedTokens(KeyRing keys)
{
    private const string AccessType = "at+jwt";
    private const string ConfirmationType = "confirmation+jwt";
    private const int ConfirmationSeconds = 120;

    // A backend can get these from /v1/me with the same token.
    private static readonly string[] s_alsoAtMe = ["external_id", "preferred_username", "email", "groups"];

    private static readonly JsonWebTokenHandler s_handler = new() { SetDefaultTimesOnTokenCreation = false };

    /// <summary>None unless it claims to be from this server and for it. Nothing is verified yet.</summary>
    public static JsonWebToken? ReadIfMeantForUs(string? bearer, Call call)
    {
        try
        {
            return s_handler.CanReadToken(bearer) && s_handler.ReadJsonWebToken(bearer) is var token
                && token.Issuer == call.Settings.WebAuthn.PublicUrl && token.Audiences.Contains(call.Settings.Sessions.TokenAudience)
                ? token
                : null;
        }
        catch (ArgumentException)
        {
            return null;
        }
    }

    public Tokens AccessToken(UserRow user, SessionRow session, Call call)
    {
        var claims = ClaimsOf(user, session.Id, session.Proof);
        claims["auth_time"] = Seconds(session.AuthenticatedAt);
        claims["preferred_username"] = user.Username;
        if (user.Email is not null)
        {
            claims["email"] = user.Email;
        }

        if (user.Memberships is not [])
        {
            claims["groups"] = user.Groups;
        }

        // A token never outlives its session.
        var lifetime = (int)Math.Min(call.Settings.Sessions.AccessTokenTtl.TotalSeconds, (session.ExpiresAt - call.Now).TotalSeconds);
        string SignAccessToken() => Sign(AccessType, call.Settings.Sessions.TokenAudience, claims, lifetime, call);

        var token = SignAccessToken();
        if (token.Length > TokenSize.MaxAccessToken)
        {
            token = TokenSize.Shrink(TokenSize.MaxAccessToken, claims, s_alsoAtMe.Where(claims.ContainsKey), SignAccessToken);
        }

        return new Tokens(token, lifetime);
    }

    /// <summary>Its audience differs as well as its type, since many JWT libraries check no type unless told to.</summary>
    public string Confirmation(SignedIn me, Proof proof, Guid id, byte[] dataHash, Call call)
    {
        var claims = ClaimsOf(me.User, me.Session.Id, proof);
        claims["jti"] = id.ToString();
        if (dataHash.Length > 0)
        {
            claims["data_hash"] = Bytes.Encode(dataHash);
        }

        // An old key is kept only as long as an access token lasts.
        var lifetime = (int)Math.Min(ConfirmationSeconds, call.Settings.Sessions.AccessTokenTtl.TotalSeconds);
        return Sign(ConfirmationType, $"{call.Settings.Sessions.TokenAudience}#confirmation", claims, lifetime, call);
    }

    /// <summary>The session that a valid access token names. Whether it is still live is for the database to say.</summary>
    public async Task<Guid?> SessionOfAsync(JsonWebToken accessToken, Call call)
    {
        if (!keys.Current.Keys.Any(key => key.Id == accessToken.Kid))
        {
            await keys.CatchUpAsync();
        }

        var result = await s_handler.ValidateTokenAsync(accessToken, new TokenValidationParameters
        {
            ValidTypes = [AccessType],
            ValidAlgorithms = [SecurityAlgorithms.EcdsaSha256],
            ValidIssuer = call.Settings.WebAuthn.PublicUrl,
            ValidAudience = call.Settings.Sessions.TokenAudience,
            IssuerSigningKeys = keys.Current.Ec.PublishedFor(call).Select(key => key.Credentials.Key),
            TryAllIssuerSigningKeys = false,
            LifetimeValidator = (_, expires, _, _) => call.Now < expires,
        });

        // An app's token names no session, so it stays out even if token_audience has since become its audience.
        return result.IsValid && accessToken.TryGetPayloadValue("sid", out string id) ? Guid.Parse(id) : null;
    }

    private static Dictionary<string, object> ClaimsOf(UserRow user, Guid sessionId, Proof proof)
    {
        var claims =
            new Dictionary<string, object>(12) { ["sub"] = user.Id.ToString(), ["sid"] = sessionId.ToString(), ["amr"] = MethodsOf(proof) };
        if (user.ExternalId is not null)
        {
            claims["external_id"] = user.ExternalId;
        }

        return claims;
    }

    // RFC 8176: a software or hardware key, a test of presence, and a second factor on the authenticator.
    public static List<string> MethodsOf(Proof proof)
    {
        List<string> methods = [proof.HasFlag(Proof.SyncedKey) ? "swk" : "hwk"];
        if (proof.HasFlag(Proof.UserPresent))
        {
            methods.Add("user");
        }

        if (proof.HasFlag(Proof.UserVerified))
        {
            methods.Add("mfa");
        }

        return methods;
    }

    private static long Seconds(DateTime time) => new DateTimeOffset(time).ToUnixTimeSeconds();

    private string Sign(string type, string audience, Dictionary<string, object> claims, int lifetime, Call call)
    {
        claims["iss"] = call.Settings.WebAuthn.PublicUrl;
        claims["aud"] = audience;
        claims["iat"] = Seconds(call.Now);
        claims["exp"] = Seconds(call.Now) + lifetime;
        var signer = keys.Current.Ec.SignerAt(call.Now);
        return s_handler.CreateToken(
            new SecurityTokenDescriptor { TokenType = type, Claims = claims, SigningCredentials = signer.Credentials });
    }
}
