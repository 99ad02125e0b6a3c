using PasskeyServer.Domain.Pages;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Features.FrontEnd;

/// <summary>Every address of the console. The page is the same for anyone: all that it shows comes from the admin API.</summary>
internal static class ConsoleDoor
{
    public static async Task<IResult> OpenAsync(PageFiles files, HttpContext context, Call call)
    {
        var settings = call.Settings;
        var site = new PageSite(settings.WebAuthn.RpName, settings.WebAuthn.PublicUrl, FormSetup.CatalogFor(context.Request, settings));
        var page = ServerPage.Of<ConsolePage>(
            (nameof(ConsolePage.ImportMap), files.ImportMap), (nameof(ConsolePage.Fingerprinted), files.Fingerprinted));
        context.Response.ForbidFraming();
        context.Response.AllowInlineScript(files.ImportMap);
        return Results.Content(await page.RenderAsync(context.RequestServices, site), "text/html; charset=utf-8");
    }
}
