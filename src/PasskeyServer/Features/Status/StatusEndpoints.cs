using Microsoft.AspNetCore.Http.HttpResults;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Users;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;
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

    private static async Task<Ok<ServerInfo>> Info(NameEditing names, Call call)
    {
        var (site, mode) = (call.Settings.WebAuthn, call.Settings.Access.Registration.ToString().ToLowerInvariant());
        var info = new ServerInfo(site.RpId, site.RpName, site.PublicUrl, mode, call.Settings.Mail is not null);
        try
        {
            var editable = await names.AllowedAsync(call);
            return TypedResults.Ok(editable == EditableNames.All ? info : info with { EditableNames = $"{editable}".ToLowerInvariant() });
        }
        catch (Exception fault) when (Database.FaultBehind(fault) is not null)
        {
            // That member only hides a field. A page must still load while the database is away.
            return TypedResults.Ok(info);
        }
    }

    private static ContentHttpResult Live() => TypedResults.Text("ok");

    private static async Task<ContentHttpResult> Ready(Database database)
    {
        await database.PingAsync();
        return Live();
    }
}
