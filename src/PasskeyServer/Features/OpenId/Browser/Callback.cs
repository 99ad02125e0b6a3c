using Microsoft.AspNetCore.WebUtilities;
using OpenIddict.Abstractions;
using PasskeyServer.Domain.Pages;
using PasskeyServer.Features.OpenId.Pages;
using PasskeyServer.Features.OpenId.Protocol;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.OpenId.Browser;

/// <summary>The way back to an app. There is one only to an address that the app has registered.</summary>
internal sealed class Callback
{
    private readonly Exchange _exchange;

    private Callback(Exchange exchange, AppRow app) => (_exchange, App) = (exchange, app);

    public AppRow App { get; }

    public string Address => _exchange.Request.RedirectUri!;

    public static Callback? Of(Exchange exchange) =>
        exchange.App is { } app && AuthorizeRules.HasRegisteredRedirect(exchange.Request, app) ? new Callback(exchange, app) : null;

    public IResult WithCode(string code) => Send(new() { ["code"] = code });

    public IResult WithError(OAuthError error) =>
        error.ShownAs(Send(new() { ["error"] = error.Error, ["error_description"] = error.Description }));

    private IResult Send(Dictionary<string, string?> answer)
    {
        var request = _exchange.Request;
        if (request.State is not null)
        {
            answer["state"] = request.State;
        }

        // Lets an app with several providers see which one answered (RFC 9207).
        answer["iss"] = _exchange.Call.Settings.WebAuthn.PublicUrl;
        return request.IsFormPostResponseMode() ? ByForm(answer)
            : request.IsFragmentResponseMode() ? new Redirect($"{Address}#{QueryString.Create(answer).Value![1..]}")
            : new Redirect(QueryHelpers.AddQueryString(Address, answer));
    }

    private ServerPage ByForm(Dictionary<string, string?> answer)
    {
        var page = ServerPage.Of<FormPostPage>(
            (nameof(FormPostPage.AppName), App.Name), (nameof(FormPostPage.Address), Address), (nameof(FormPostPage.Fields), answer));
        return page with { FormTargets = null, Script = FormPostPage.Script, UiLocales = _exchange.Request.UiLocales };
    }
}
