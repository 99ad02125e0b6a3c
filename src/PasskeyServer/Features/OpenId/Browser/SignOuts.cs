using System.Security.Claims;
using Microsoft.AspNetCore.WebUtilities;
using OpenIddict.Abstractions;
using OpenIddict.Server;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Apps;
using PasskeyServer.Domain.Pages;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Features.OpenId.Pages;
using PasskeyServer.Features.OpenId.Protocol;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;
using static OpenIddict.Server.OpenIddictServerEvents;

namespace PasskeyServer.Features.OpenId.Browser;

/// <summary>Ends a session at an app's wish (OpenID Connect RP-Initiated Logout).</summary>
internal sealed class SignOuts(Exchanges exchanges, Visitors visitors, AppDirectory apps, SessionStore sessions)
{
    private const string AddressName = "post_logout_redirect_uri";

    /// <summary>Takes the app's GET, and the POST of the page that asks, which repeats the query.</summary>
    public async Task<IResult> SignOutAsync(HttpContext http, Call call)
    {
        var query = Parameters.OfQuery(http.Request);
        var (exchange, hint, refusal) = await ValidateAsync(query, http.Request, call);
        if (refusal is not null)
        {
            return Notices.Refused(refusal, query);
        }

        var (locales, isAnswer) = (query["ui_locales"], HttpMethods.IsPost(http.Request.Method));
        if (isAnswer && !http.Request.IsFromOurPage(call))
        {
            return Notices.Forged with { UiLocales = locales };
        }

        var hinted = await SessionOfAsync(hint, call);
        if ((await visitors.FindAsync(http.Request, call)).Me is { } me)
        {
            var action = Paths.LogoutConfirmation + query.Query;
            if (isAnswer && await visitors.ReadAnswerAsync(http.Request, me, action, call) != Decision.Allow)
            {
                return Notices.Forged with { UiLocales = locales };
            }

            // Any site can link here. Only an app of this very session holds a hint that names it.
            if (!isAnswer && hinted?.Id != me.Session.Id)
            {
                var page = ServerPage.Of<SignOutPage>((nameof(SignOutPage.Question), visitors.Ask(me, action, call)));
                return page with { FormTargets = null, UiLocales = locales };
            }

            await sessions.EndAsync(me.Session, me.Making(call).Event(EventTypes.SignedOut, me.User.Id));
            SessionCookie.Forget(http.Response, me.Session, call.Settings);
        }
        else
        {
            await EndForAppAsync(hinted, call);
        }

        var app = exchange.App ?? await apps.FindAsync(hint?.GetAudiences().FirstOrDefault());
        return query[AddressName] is { } address && app is not null && AppAddresses.Includes(app.LogoutRedirectUris, address)
            ? new Redirect(query["state"] is { } state ? QueryHelpers.AddQueryString(address, "state", state) : address)
            : SignedOut(query, app);
    }

    /// <summary>Takes the app's POST. A browser repeats it as a GET, with its cookie, but a backend may not follow the redirect.</summary>
    public async Task<IResult> TakePostAsync(HttpRequest http, Call call)
    {
        if ((await visitors.FindAsync(http, call)).Me is null
            && await ValidateAsync(await Parameters.OfFormAsync(http), http, call) is (_, var hint, null))
        {
            await EndForAppAsync(await SessionOfAsync(hint, call), call);
        }

        return await Redirect.ToGetAsync(Paths.Logout, http, exchanges, call);
    }

    private async Task<(Exchange Exchange, ClaimsPrincipal? Hint, OAuthError? Refusal)> ValidateAsync(
        Parameters sent, HttpRequest http, Call call)
    {
        // A fault in the address must not keep anyone signed in, so OpenIddict is not shown it.
        var exchange = await exchanges.OfBrowserAsync(OpenIddictServerEndpointType.EndSession, http, sent.Without(AddressName), call);
        var (step, refusal) = await exchange.RunAsync(t => new ValidateEndSessionRequestContext(t));
        return (exchange, step.IdentityTokenHintPrincipal, refusal);
    }

    private async Task<SessionRow?> SessionOfAsync(ClaimsPrincipal? hint, Call call) =>
        Guid.TryParse(hint?.GetClaim("sid"), out var sid) ? (await sessions.FindBySidAsync(sid, call.Now))?.Session : null;

    // An app's backend has no cookie, and neither has a frame on another site.
    private Task EndForAppAsync(SessionRow? hinted, Call call) => hinted is null
        ? Task.CompletedTask
        : sessions.EndAsync(hinted, (call with { Actor = Actors.App }).Event(EventTypes.SignedOut, hinted.UserId));

    private static ServerPage SignedOut(Parameters query, AppRow? app)
    {
        var cause = query[AddressName] is null ? null
            : app is null ? $"{AddressName} is followed only with a client_id or id_token_hint that names an app."
            : $"{AddressName} is not one of the app's logoutRedirectUris, letter for letter.";
        var page = ServerPage.Of<SignedOutPage>(
            (nameof(SignedOutPage.Cause), cause), (nameof(SignedOutPage.Sent), Notices.Echo(query, AddressName)));
        return page with { UiLocales = query["ui_locales"] };
    }
}
