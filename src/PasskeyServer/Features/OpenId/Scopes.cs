using OpenIddict.Abstractions;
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

    // For an app that names neither a scope nor a resource, and so can only want a sign-in (RFC 6749 3.3).
    private static readonly string[] s_default = [OpenId, Profile, Email];

    /// <summary>Others are dropped, as OpenID Connect Core 3.1.2.1 advises: many apps ask for scopes of some other provider.</summary>
    public static string[] Grantable(OpenIddictRequest request, AppRow app)
    {
        IEnumerable<string> asked = request.Scope is null && request.GetResources() is [] ? s_default : request.GetScopes();
        return [.. All.Intersect(asked).Where(scope => scope != Offline || app.Grants.Contains(AppGrants.RefreshToken))];
    }

    /// <summary>For the ID token and userinfo alike, since apps read only one of the two.</summary>
    public static async Task<Dictionary<string, object>> ClaimsOfAsync(UserRow user, IEnumerable<string> scopes, UserClaims further)
    {
        var claims = AccessClaimsOf(user, scopes, isForAppItself: true);
        if (claims.ContainsKey("email"))
        {
            claims["email_verified"] = true;
        }

        if (scopes.Contains(Profile))
        {
            claims["name"] = user.DisplayName;
            foreach (var (name, value) in await further.OfAsync(user))
            {
                claims.TryAdd(name, value);
            }
        }

        return claims;
    }

    /// <summary>For an access token and its introspection.</summary>
    /// <param name="isForAppItself">False for another API, which learns only what it needs to decide on access.</param>
    public static Dictionary<string, object> AccessClaimsOf(UserRow user, IEnumerable<string> scopes, bool isForAppItself)
    {
        Dictionary<string, object> claims = [];
        if (scopes.Contains(OpenId) && user.ExternalId is not null)
        {
            claims["external_id"] = user.ExternalId;
        }

        if (isForAppItself && scopes.Contains(Profile))
        {
            claims["preferred_username"] = user.Username;
        }

        if (isForAppItself && scopes.Contains(Email) && user.Email is not null)
        {
            claims["email"] = user.Email;
        }

        if (scopes.Contains(Groups))
        {
            claims["groups"] = user.Groups;
        }

        return claims;
    }
}
