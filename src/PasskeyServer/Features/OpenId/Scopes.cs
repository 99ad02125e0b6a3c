using PasskeyServer.Contracts;
using PasskeyServer.Domain.Groups;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.OpenId;

/// <summary>What an app can ask for, and what each scope tells it.</summary>
internal static class Scopes
{
    public const string OpenId = "openid";
    public const string Profile = "profile";
    public const string Email = "email";
    public const string Groups = "groups";
    public const string Offline = "offline_access";

    public static readonly string[] All = [OpenId, Profile, Email, Groups, Offline];

    /// <summary>Others are dropped, as OpenID Connect Core 3.1.2.1 advises: many apps ask for scopes of some other provider.</summary>
    public static string[] Grantable(IEnumerable<string> asked, AppRow app) =>
        [.. All.Intersect(asked).Where(scope => scope != Offline || app.Grants.Contains(AppGrants.RefreshToken))];

    /// <summary>For the ID token and userinfo alike, since apps read only one of the two.</summary>
    public static async Task<Dictionary<string, object>> ClaimsOfAsync(UserRow user, IEnumerable<string> scopes, UserClaims further)
    {
        Dictionary<string, object> claims = [];
        if (scopes.Contains(Profile))
        {
            claims = (await further.OfAsync(user)).ToDictionary(claim => claim.Key, claim => (object)claim.Value);
            (claims["preferred_username"], claims["name"]) = (user.Username, user.DisplayName);
        }

        if (scopes.Contains(OpenId) && user.ExternalId is not null)
        {
            claims["external_id"] = user.ExternalId;
        }

        if (scopes.Contains(Email) && user.Email is not null)
        {
            (claims["email"], claims["email_verified"]) = (user.Email, true);
        }

        if (scopes.Contains(Groups))
        {
            claims["groups"] = user.Groups;
        }

        return claims;
    }
}
