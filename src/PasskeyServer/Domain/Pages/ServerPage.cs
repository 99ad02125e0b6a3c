using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Web;
using Microsoft.Extensions.Options;
using PasskeyServer.Domain.Branding;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Domain.Pages;

/// <summary>Answers with a <see cref="PageComponent"/>, rendered here. It loads no script, is never framed and is never cached.</summary>
internal sealed record ServerPage : IResult
{
    private readonly RenderFragment _content;

    private ServerPage(RenderFragment content) => _content = content;

    public int Status { get; init; } = StatusCodes.Status200OK;

    /// <summary>Languages that come before the browser's own.</summary>
    public string? UiLocales { get; init; }

    /// <summary>
    /// Where else a form may lead, as CSP sources such as <c>https://app.example.org</c>. Browsers hold its redirects to this too.
    /// None lets it lead anywhere.
    /// </summary>
    public IReadOnlyList<string>? FormTargets { get; init; } = [];

    /// <summary>The text of the one inline script that may run.</summary>
    public string? Script { get; init; }

    public static ServerPage Of<TPage>(params (string Name, object? Value)[] parameters)
        where TPage : PageComponent => new(page =>
        {
            page.OpenComponent<TPage>(0);
            foreach (var (name, value) in parameters)
            {
                page.AddComponentParameter(1, name, value);
            }

            page.CloseComponent();
        });

    /// <summary>A title, a text and at most one way on. With an error's status, it looks like an error.</summary>
    public static ServerPage Message(int status, Phrase title, Phrase text, PageLink? link = null)
    {
        var page = Of<MessagePage>(
            (nameof(MessagePage.Title), title),
            (nameof(MessagePage.Text), text),
            (nameof(MessagePage.Link), link),
            (nameof(MessagePage.IsError), status >= StatusCodes.Status400BadRequest));
        return page with { Status = status };
    }

    public async Task ExecuteAsync(HttpContext httpContext)
    {
        var settings = httpContext.RequestServices.GetRequiredService<IOptionsMonitor<ServerSettings>>().CurrentValue;
        var catalog = Catalogs.Of(settings).For(httpContext.Request, UiLocales);
        var site = new PageSite(settings.WebAuthn.RpName, settings.WebAuthn.PublicUrl, catalog);
        var html = await RenderAsync(httpContext.RequestServices, site);

        var response = httpContext.Response;
        response.StatusCode = Status;
        response.ContentType = "text/html; charset=utf-8";
        response.Headers.ContentLanguage = site.Catalog.Language;
        response.Headers.CacheControl = "no-store";
        response.Headers.XFrameOptions = "DENY";
        response.Headers.ContentSecurityPolicy = PolicyFor(site);
        // The address may hold a token or a code. With no-referrer, a form would send "Origin: null".
        response.Headers["Referrer-Policy"] = "strict-origin";
        await response.WriteAsync(html);
    }

    // A proxy may show the page at an app's address, where 'self' is not this server.
    private string PolicyFor(PageSite site) =>
        $"default-src 'none'; style-src {site.Url}; img-src {site.Url} data:; font-src data:; base-uri 'none'; "
        + (Script is null ? "" : $"script-src 'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(Script)))}'; ")
        + (FormTargets is null ? "" : $"form-action {string.Join(' ', ["'self'", site.Url, .. FormTargets.Where(IsOneSource)])}; ")
        + "frame-ancestors 'none'";

    private static bool IsOneSource(string target) => target.All(c => c is > ' ' and <= '~' and not (';' or ',' or '\''));

    public async Task<string> RenderAsync(IServiceProvider services, PageSite site)
    {
        var parameters = ParameterView.FromDictionary(new Dictionary<string, object?>
        {
            [nameof(CascadingValue<>.Value)] = site,
            [nameof(CascadingValue<>.IsFixed)] = true,
            [nameof(CascadingValue<>.ChildContent)] = _content,
        });
        await using var renderer = new HtmlRenderer(services, services.GetRequiredService<ILoggerFactory>());
        return await renderer.Dispatcher.InvokeAsync(
            async () => (await renderer.RenderComponentAsync<CascadingValue<PageSite>>(parameters)).ToHtmlString());
    }
}
