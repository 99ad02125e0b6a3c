using PasskeyServer.Domain.Keys;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Features.OpenId.Pages;
using PasskeyServer.Features.OpenId.Protocol;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Features.OpenId.Browser;

/// <summary>Who is at the browser.</summary>
/// <param name="Me">None if nobody is signed in.</param>
/// <param name="AtHome">Whether it is their own browser, and not a sibling host that has seen the session cookie.</param>
internal sealed record Visitor(SignedIn? Me, bool AtHome);

internal enum Decision
{
    /// <summary>Not from the form that we gave this session for this request.</summary>
    Forged,
    Allow,
    Deny,
}

/// <summary>Knows a browser by its cookies, and a person's answer from one that another site has sent in their name.</summary>
internal sealed class Visitors(SessionAuthenticator sessions, HomeCookie home, Stamps stamps)
{
    private const string Purpose = "approval";

    /// <summary>Never by an access token: apps and their backends hold those.</summary>
    public async Task<Visitor> FindAsync(HttpRequest request, Call call) =>
        (await sessions.ByCookieAsync(request, call)).Failed(out var me, out _)
            ? new Visitor(Me: null, AtHome: false)
            : new Visitor(me, home.Vouches(request, me.Session, call));

    /// <param name="action">The path and query that the answer goes to.</param>
    public Question Ask(SignedIn me, string action, Call call) =>
        new(call.Settings.WebAuthn.PublicUrl + action, stamps.Make(Purpose, $"{me.Session.Id} {action}", call.Now), me.User.Username);

    /// <summary>The caller has asked <see cref="BrowserRules.IsFromOurPage"/>, before it looked at the cookie.</summary>
    public async Task<Decision> ReadAnswerAsync(HttpRequest request, SignedIn me, string action, Call call)
    {
        var form = await Parameters.OfFormAsync(request);
        return stamps.Read(Purpose, $"{me.Session.Id} {action}", form["approval"]) is null ? Decision.Forged
            : form["decision"] == "allow" ? Decision.Allow
            : Decision.Deny;
    }
}
