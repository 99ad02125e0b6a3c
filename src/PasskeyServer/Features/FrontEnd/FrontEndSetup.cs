using Microsoft.Extensions.DependencyInjection.Extensions;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Features.FrontEnd;

/// <summary>Serves the page and the drop-in form. Files are precompressed; fingerprinted ones are cached, the others revalidated.</summary>
internal static class FrontEndSetup
{
    public static void AddFrontEnd(this WebApplicationBuilder builder)
    {
        // The reloading handler, on by default before publishing, would claim every unknown path with a dot in it.
        builder.Configuration["ReloadStaticAssetsAtRuntime"] = "false";
        builder.Services.AddSingleton<FrontDoor>().TryAddSingleton<PageFiles>();
    }

    public static void MapFrontEnd(this WebApplication app)
    {
        app.Use((context, next) =>
        {
            // Any origin may load the form, so that one which is not listed can be told so.
            if (context.Request.Path.Value is "/client.js" or "/client.json")
            {
                context.Response.Headers.AccessControlAllowOrigin = "*";
            }

            return next(context);
        });

        var pages = app.MapGroup("").For(Audience.Anyone).ExcludeFromDescription();
        pages.MapGet("/", Page);
        pages.MapGet("/index.html", Page);
        pages.MapGet("/client.json", Setup);
        pages.MapGet("/admin/{**place}", ConsoleDoor.OpenAsync);
    }

    private static Task<IResult> Page(FrontDoor door, HttpContext context, Call call) => door.OpenAsync(context, call);

    private static IResult Setup(HttpRequest request, Call call) =>
        Results.Json(FormSetup.For(request, call.Settings), FormSetup.Json);
}
