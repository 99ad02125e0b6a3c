using Microsoft.AspNetCore.Http.HttpResults;
using PasskeyServer.Contracts;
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

    private static Ok<ServerInfo> Info(Call call)
    {
        var (site, access, hasMail) = (call.Settings.WebAuthn, call.Settings.Access, call.Settings.Mail is not null);
        return TypedResults.Ok(new ServerInfo(site.RpId, site.RpName, site.PublicUrl, access.Registration.Name(), hasMail)
        {
            EditableNames = access.EditableNames == EditableNames.All ? null : $"{access.EditableNames}".ToLowerInvariant(),
        });
    }

    private static ContentHttpResult Live() => TypedResults.Text("ok");

    private static async Task<Results<ContentHttpResult, ApiError>> Ready(Database database)
    {
        try
        {
            await database.SchemaGuard.CheckAsync();
        }
        catch (NewerSchemaException)
        {
            return new ApiError(
                ErrorCodes.Unavailable, "A newer version has upgraded the database, so this instance has stopped serving. Replace it.");
        }

        await database.PingAsync();
        return Live();
    }
}
