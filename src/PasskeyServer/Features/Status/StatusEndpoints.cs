using Microsoft.AspNetCore.Http.HttpResults;
using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Status;

internal static class StatusEndpoints
{
    public static void MapStatus(this IEndpointRouteBuilder routes)
    {
        var status = routes.MapGroup("").WithTags("Server");
        status.MapGet("/v1/info", Info).For(Audience.Anyone).Named("getInfo", "What a sign-in page needs to know");
        status.MapGet("/health/live", Live).Named("checkLive", "Whether the process answers");
        status.MapGet("/health/ready", Ready).For(Audience.Anyone).Named("checkReady", "Whether the database would take a write");
    }

    private static Ok<ServerInfo> Info(Call call)
    {
        var (site, mode) = (call.Settings.WebAuthn, call.Settings.Access.Registration.ToString().ToLowerInvariant());
        return TypedResults.Ok(new ServerInfo(site.RpId, site.RpName, site.PublicUrl, mode, call.Settings.Mail is not null));
    }

    private static ContentHttpResult Live() => TypedResults.Text("ok");

    private static async Task<ContentHttpResult> Ready(Database database)
    {
        await database.PingAsync();
        return Live();
    }
}
