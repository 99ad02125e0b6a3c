namespace PasskeyServer.Features.FrontEnd;

/// <summary>Serves the Blazor page: precompressed, with fingerprinted files cached for good and the others revalidated.</summary>
internal static class FrontEndSetup
{
    // The reloading handler, on by default before publishing, would claim every unknown path with a dot in it.
    public static void AddFrontEnd(this WebApplicationBuilder builder) => builder.Configuration["ReloadStaticAssetsAtRuntime"] = "false";

    public static void MapFrontEnd(this WebApplication app)
    {
        app.MapStaticAssets();
        app.MapMethods("/", [HttpMethods.Get, HttpMethods.Head], Page).ExcludeFromDescription();
    }

    private static IResult Page(HttpResponse response)
    {
        response.Headers.CacheControl = "no-cache";
        return Results.File("index.html", "text/html; charset=utf-8");
    }
}
