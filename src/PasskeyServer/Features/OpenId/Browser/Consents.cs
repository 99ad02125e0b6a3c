using OpenIddict.Abstractions;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Apps;
using PasskeyServer.Domain.Pages;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Features.OpenId.Pages;
using PasskeyServer.Features.OpenId.Protocol;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.OpenId.Browser;

/// <summary>A valid request, with the right person signed in.</summary>
/// <param name="Action">Where the consent page posts to.</param>
internal sealed record Authorization(Exchange Exchange, Callback Callback, SignedIn Me, string Action, Redirect ToAnotherAccount)
{
    public AppRow App => Callback.App;

    public OpenIddictRequest Request => Exchange.Request;

    public string[] Scopes { get; } = OpenId.Scopes.Grantable(Exchange.Request, Callback.App);
}

/// <summary>Asks the person where that is needed, and gives the app its code.</summary>
internal sealed class Consents(Visitors visitors, GrantStore grants, WaitingStore waiting)
{
    private static readonly OAuthError s_outsider = new("access_denied", "The user is in none of the app's groups.");
    private static readonly OAuthError s_denied = new("access_denied", "The user said no, or was signed out before they answered.");
    private static readonly OAuthError s_consentRequired = new("consent_required", "The user must be asked first.");

    public async Task<IResult> SettleAsync(Authorization asked, HttpRequest http)
    {
        var (exchange, callback, me, action, toAnotherAccount) = asked;
        var (isSilent, locales) = (asked.Request.HasPromptValue("none"), asked.Request.UiLocales);
        if (!asked.App.Admits(me.User))
        {
            return isSilent
                ? callback.WithError(s_outsider)
                : s_outsider.ShownAs(Notices.NotAdmitted(asked.App, me.User, toAnotherAccount) with { UiLocales = locales });
        }

        if (HttpMethods.IsPost(http.Method))
        {
            return await visitors.ReadAnswerAsync(http, me, action, exchange.Call) switch
            {
                Decision.Allow => await GrantAsync(asked, agreed: true),
                Decision.Deny => await DenyAsync(asked),
                _ => Notices.Forged with { UiLocales = locales },
            };
        }

        return !await MustAskAsync(asked) ? await GrantAsync(asked, agreed: false)
            : isSilent ? callback.WithError(s_consentRequired)
            : PageFor(asked);
    }

    private async Task<bool> MustAskAsync(Authorization asked) => asked.App switch
    {
        _ when asked.Request.HasPromptValue("consent") => true,
        { SkipConsent: true } => false,

        // Nothing shows that this is the app which was allowed last time, and not another program on the same device.
        { Public: true } when AppAddresses.IsOnDevice(asked.Callback.Address) => true,
        var app => await grants.FindConsentAsync(asked.Me.User.Id, app.Id) is not { } consent || asked.Scopes.Except(consent.Scopes).Any(),
    };

    // Browsers hold a form's redirects to form-action, and an app's callback may send the browser on to anywhere.
    private ServerPage PageFor(Authorization asked)
    {
        var address = asked.Callback.Address;
        var page = ServerPage.Of<ConsentPage>(
            (nameof(ConsentPage.Offer), Offers.Of(asked.App, asked.Me.User, asked.Scopes)),
            (nameof(ConsentPage.Question), visitors.Ask(asked.Me, asked.Action, asked.Exchange.Call)),
            (nameof(ConsentPage.AnotherAccountUrl), asked.ToAnotherAccount.Url),
            (nameof(ConsentPage.Note), AppAddresses.IsOnDevice(address)
                ? new Phrase("oauth.consent.toDevice")
                : new Phrase("oauth.consent.toSite", new Uri(address).Host)));
        return page with { FormTargets = null, UiLocales = asked.Request.UiLocales };
    }

    private async Task<IResult> GrantAsync(Authorization asked, bool agreed)
    {
        var (request, call) = (asked.Request, asked.Me.Making(asked.Exchange.Call));
        var code = SessionSecret.New(Guid.CreateVersion7(call.Now));
        var row = Offers.Accept(code.SessionId, code.Hash(), asked.App, asked.Me, asked.Scopes, call) with
        {
            Resources = [.. request.GetResources()],
            RedirectUri = asked.Callback.Address,
            CodeChallenge = request.CodeChallenge,
            Nonce = request.Nonce,
        };
        var record = call.Event(EventTypes.AppAuthorized, row.UserId, detail: row.AppId);
        var grant = new NewGrant(row, asked.App, asked.Me.User, agreed, record) { Answers = asked.Exchange.Pushed };
        return await grants.OpenAsync(call.Authority, grant) switch
        {
            WriteResult.Done => asked.Callback.WithCode(code.Text),
            WriteResult.NotFound => asked.Callback.WithError(PresentedTokens.NoSuchPush),
            _ => asked.Callback.WithError(s_denied),
        };
    }

    private async Task<IResult> DenyAsync(Authorization asked)
    {
        if (asked.Exchange.Pushed is { } pushed)
        {
            await waiting.DenyAsync(asked.Me.Making(asked.Exchange.Call).Authority, asked.Me.User.Id, pushed);
        }

        return asked.Callback.WithError(s_denied);
    }
}
