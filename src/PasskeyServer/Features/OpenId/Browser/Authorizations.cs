using OpenIddict.Abstractions;
using OpenIddict.Server;
using PasskeyServer.Domain.Returns;
using PasskeyServer.Features.OpenId.Protocol;
using PasskeyServer.Platform.Http;
using static OpenIddict.Server.OpenIddictServerEvents;

namespace PasskeyServer.Features.OpenId.Browser;

/// <summary>An authorization request, up to where it is valid and the right person is signed in. It writes nothing.</summary>
internal sealed class Authorizations(Exchanges exchanges, Visitors visitors, SignInNeeds needs, Consents consents)
{
    private static readonly OAuthError s_loginRequired =
        new("login_required", "The user must sign in, or is not the one of id_token_hint.");

    /// <summary>Takes the app's GET, and the consent page's POST, which repeats the query and so meets every check again.</summary>
    public async Task<IResult> AuthorizeAsync(HttpRequest http, Call call)
    {
        var query = Redirect.Bounded(await exchanges.SealHintAsync(Parameters.OfQuery(http), http, call));
        var exchange = await exchanges.OfBrowserAsync(OpenIddictServerEndpointType.Authorization, http, query, call);
        var (step, refusal) = await exchange.RunAsync(t => new ValidateAuthorizationRequestContext(t));
        if (Callback.Of(exchange) is not { } callback)
        {
            return Notices.Refused(CauseOf(exchange, refusal!), query);
        }

        if (refusal is not null)
        {
            return callback.WithError(refusal);
        }

        var (request, sentAt) = (exchange.Request, needs.SentAt(query, call));
        if (HttpMethods.IsPost(http.Method) && !http.IsFromOurPage(call))
        {
            return Notices.Forged with { UiLocales = request.UiLocales };
        }

        var visitor = await visitors.FindAsync(http, call);
        var isSilent = request.HasPromptValue("none");
        if (SignInNeeds.PromptFor(request, visitor, sentAt, call) is var prompt && (prompt is not null || visitor.Me is null))
        {
            return isSilent ? callback.WithError(s_loginRequired) : needs.Send(query, request, prompt, call);
        }

        // A hint that cannot be read names nobody. A person can still say who they are, but a silent request cannot.
        var (me, hinted) = (visitor.Me!, step.IdentityTokenHintPrincipal?.GetClaim("sub"));
        var toAnotherAccount = needs.Send(query, request, Prompts.SelectAccount, call);
        if (hinted is null ? isSilent && request.IdTokenHint is not null : hinted != me.User.Id.ToString())
        {
            return isSilent || sentAt is not null ? callback.WithError(s_loginRequired) : toAnotherAccount;
        }

        return await consents.SettleAsync(new Authorization(exchange, callback, me, Paths.Consent + query.Query, toAnotherAccount), http);
    }

    // Whatever else is wrong, the operator must first fix what keeps the error from going back to the app.
    private static OAuthError CauseOf(Exchange exchange, OAuthError refusal) => exchange switch
    {
        { Fault: not null } or { Request.ClientId: null } => refusal,
        { App: null } => OAuthError.UnknownApp,
        { Pushed: null, Request.RequestUri: not null } or { Request: { Request: not null, RedirectUri: null } } => refusal,
        _ => AuthorizeRules.UnregisteredRedirect,
    };
}
