using Microsoft.Extensions.Options;
using Microsoft.Net.Http.Headers;
using PasskeyServer.Domain.Branding;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Features.Branding;

internal static class BrandingEndpoints
{
    public static IServiceCollection AddBranding(this IServiceCollection services) => services.AddHostedService<BrandingNotices>();

    public static void MapBranding(this IEndpointRouteBuilder routes)
    {
        var settings = routes.ServiceProvider.GetRequiredService<IOptionsMonitor<ServerSettings>>();

        // With no first slash, as the page's other files: the request log passes over those.
        void Serve(string pattern, Func<HttpContext, ServerSettings, Asset> find) => routes.MapGet(
            pattern, context => find(context, settings.CurrentValue).ExecuteAsync(context));

        Serve("favicon.svg", (_, current) => BrandAssets.Of(current).Favicon);
        Serve("branding/logo", (_, current) => BrandAssets.Of(current).Logo);
        Serve("branding/theme.css", (_, current) => BrandAssets.Of(current).Theme);
        Serve("locales.json", (_, current) => BrandAssets.Of(current).Languages);
        Serve("locales/{languages}.json", (context, current) => BrandAssets.Of(current).PageTexts[ChooseLanguage(context, current)]);
        Serve(
            "console/locales/{languages}.json",
            (context, current) => BrandAssets.Of(current).ConsoleTexts[ChooseLanguage(context, current)]);
    }

    /// <summary>The name is a list of wishes, such as <c>fr-CA,de</c>, so that a page needs no round trip to learn what there is.</summary>
    private static string ChooseLanguage(HttpContext context, ServerSettings settings)
    {
        var language = Catalogs.Of(settings).For(context.Request, (string?)context.GetRouteValue("languages")).Language;
        context.Response.Headers.ContentLanguage = language;
        context.Response.Headers.Append(HeaderNames.Vary, HeaderNames.AcceptLanguage);
        return language;
    }
}
