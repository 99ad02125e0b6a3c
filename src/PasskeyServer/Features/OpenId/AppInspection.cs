using System.Text.Json;
using Microsoft.AspNetCore.Http.HttpResults;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Apps;
using PasskeyServer.Domain.Groups;
using PasskeyServer.Features.OpenId.Protocol;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.OpenId;

/// <summary>Helps an administrator find out why an app does not work.</summary>
internal static class AppInspection
{
    public static void MapAppInspection(this IEndpointRouteBuilder routes)
    {
        var app = routes.MapGroup("/v1/admin/apps/{appId}").WithTags("Apps").For(Audience.Admin);
        app.MapGet("/claims", PreviewAsync).Named("previewAppClaims", "What the app would be told about a user, with every scope");
        app.MapGet("/refusals", ListRefusalsAsync).Named("listAppRefusals", "The app's latest refused requests, with their causes");
    }

    private static async Task<Results<Ok<ClaimsPreview>, ApiError>> PreviewAsync(
        string appId, string? userId, AppDirectory apps, UserStore users, UserClaims further)
    {
        if (await apps.FindAsync(appId) is not { } app)
        {
            return AppDirectory.Unknown;
        }

        if (!Guid.TryParse(userId, out var id) || await users.FindAsync(id) is not { } user)
        {
            return Errors.NotAUserId;
        }

        var claims = await Scopes.ClaimsOfAsync(user, Scopes.All, further);
        return TypedResults.Ok(new ClaimsPreview(
            !user.Disabled && app.Admits(user),
            claims.Prepend(new("sub", user.Id.ToString())).ToDictionary(c => c.Key, c => JsonSerializer.SerializeToElement(c.Value))));
    }

    private static async Task<Results<Ok<Page<AppRefusal>>, ApiError>> ListRefusalsAsync(
        string appId, AppDirectory apps, AppRefusals refusals) => await apps.FindAsync(appId) is { } app
        ? TypedResults.Ok(new Page<AppRefusal>(
            (await refusals.ListAsync(app.Id)).ConvertAll(row => new AppRefusal(row.Time, row.Endpoint, row.Error, row.Cause, row.Count))))
        : AppDirectory.Unknown;
}
