using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.OpenId.Backend;

/// <summary>Makes logout tokens (OpenID Connect Back-Channel Logout 2.4), with the key of the app's ID tokens.</summary>
internal sealed class LogoutTokens(AppKeys keys)
{
    private const string EventName = "http://schemas.openid.net/event/backchannel-logout";

    private static readonly TimeSpan s_lifetime = TimeSpan.FromMinutes(2);

    /// <summary>Each try gets a new one, since apps refuse a token that is old or that they have seen.</summary>
    public async Task<string> MakeAsync(LogoutRow logout, string algorithm, Call call) =>
        new JsonWebTokenHandler { SetDefaultTimesOnTokenCreation = false }.CreateToken(new SecurityTokenDescriptor
        {
            TokenType = "logout+jwt",
            SigningCredentials = await keys.SignerAsync(algorithm, call),
            Issuer = call.Settings.WebAuthn.PublicUrl,
            Audience = logout.AppId,
            IssuedAt = call.Now,
            Expires = call.Now + s_lifetime,
            Claims = new Dictionary<string, object>
            {
                ["jti"] = Guid.NewGuid().ToString(),
                ["sub"] = logout.UserId.ToString(),
                ["sid"] = logout.Sid.ToString(),
                ["events"] = new Dictionary<string, object> { [EventName] = new Dictionary<string, object>() },
            },
        });
}
