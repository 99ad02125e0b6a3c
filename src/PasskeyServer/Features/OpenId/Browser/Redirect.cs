using PasskeyServer.Domain.Returns;
using PasskeyServer.Features.OpenId.Protocol;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Features.OpenId.Browser;

/// <summary>After a POST it is a 303, so that the browser does not send the form on (RFC 9700 4.12).</summary>
internal sealed record Redirect(string Url) : IResult
{
    // The query travels on inside return_to, and a proxy's request line holds 8 KB.
    private const int MaxEscapedQuery = 7000;

    public static Parameters Bounded(Parameters parameters) => Uri.EscapeDataString(parameters.Query).Length <= MaxEscapedQuery
        ? parameters
        : new Parameters([], OAuthError.InvalidRequest($"The request is over {MaxEscapedQuery} characters once it is encoded."));

    /// <summary>Another site's POST comes without our SameSite cookie. The GET that follows brings it.</summary>
    public static async Task<IResult> ToGetAsync(string path, HttpRequest request, Exchanges exchanges, Call call)
    {
        var form = Bounded(await exchanges.SealHintAsync(await Parameters.OfFormAsync(request), request, call));
        return form.Fault is { } fault
            ? Notices.Refused(fault, form)
            : new Redirect(call.Settings.WebAuthn.PublicUrl + path + form.Without("client_secret").Query);
    }

    /// <param name="wayBack">A path and query of ours.</param>
    /// <param name="prompt">One of <see cref="Prompts"/>.</param>
    public static Redirect ToSignIn(string wayBack, string? prompt, Call call, string? loginHint = null, string? uiLocales = null)
    {
        static string Short(string name, string? value) =>
            value is not null && Uri.EscapeDataString(value) is { Length: <= 400 } escaped ? $"&{name}={escaped}" : "";

        var page = ReturnAddress.Accept(wayBack, call.Settings)!.SignInUrl(call.Settings, prompt);
        return new Redirect(page + Short("login_hint", loginHint) + Short("ui_locales", uiLocales));
    }

    public Task ExecuteAsync(HttpContext httpContext)
    {
        httpContext.Response.StatusCode =
            HttpMethods.IsPost(httpContext.Request.Method) ? StatusCodes.Status303SeeOther : StatusCodes.Status302Found;
        httpContext.Response.Headers.Location = Url;
        return Task.CompletedTask;
    }
}
