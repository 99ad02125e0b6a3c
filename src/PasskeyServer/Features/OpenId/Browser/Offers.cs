using PasskeyServer.Domain.Sessions;
using PasskeyServer.Features.OpenId.Pages;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.OpenId.Browser;

/// <summary>What an app asks of a person, in their words, and the grant that a yes becomes.</summary>
internal static class Offers
{
    private static readonly TimeSpan s_codeLifetime = TimeSpan.FromMinutes(2);

    public static Offer Of(AppRow app, UserRow user, string[] scopes) => new(app.Name,
    [
        .. scopes.Prepend(Scopes.OpenId).Distinct().Select(scope => scope switch
        {
            Scopes.Profile => new OfferItem("person", "oauth.scope.profile", user.DisplayName),
            Scopes.Email => new OfferItem("mail", user.Email is null ? "oauth.scope.noEmail" : "oauth.scope.email", user.Email),
            Scopes.Groups => new OfferItem("shield", "oauth.scope.groups", string.Join(", ", user.Groups)),
            Scopes.Offline => new OfferItem("clock", "oauth.scope.offline"),
            _ => new OfferItem("key", "oauth.scope.openid"),
        }),
    ]);

    public static GrantRow Accept(Guid id, byte[] codeHash, AppRow app, SignedIn me, string[] scopes, Call call) => new()
    {
        Id = id,
        AppId = app.Id,
        UserId = me.User.Id,
        SessionId = me.Session.Id,
        Offline = scopes.Contains(Scopes.Offline),
        Scopes = scopes,
        Resources = [],
        Proof = me.Session.Proof,
        AuthenticatedAt = me.Session.AuthenticatedAt,
        CodeHash = codeHash,
        CreatedAt = call.Now,
        RotatedAt = call.Now,
        ExpiresAt = call.Now + s_codeLifetime,
    };
}
