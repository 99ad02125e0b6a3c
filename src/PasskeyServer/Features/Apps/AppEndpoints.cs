using Microsoft.AspNetCore.Http.HttpResults;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Apps;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Apps;

internal static class AppEndpoints
{
    public static IServiceCollection AddAppRoutes(this IServiceCollection services) => services.AddSingleton<OwnApps>();

    public static void MapApps(this IEndpointRouteBuilder routes)
    {
        var apps = routes.MapGroup("/v1/admin/apps").WithTags("Apps").For(Audience.Admin);
        apps.MapGet("", List).Named("listApps", "The apps that sign people in through OpenID Connect, by name");
        apps.MapPost("", Create).For(Audience.FreshAdmin)
            .Named("createApp", "Add an app, and get its id and, once, its secret");
        apps.MapGet("/{appId}", Read).Named("getApp", "One app");
        apps.MapPut("/{appId}", Save).For(Audience.FreshAdmin)
            .Named("putApp", "Make or replace an app under a chosen id; replacing keeps its secrets");
        apps.MapDelete("/{appId}", Delete).Named("deleteApp", "Delete an app, and end its tokens");
        apps.MapPost("/{appId}/secrets", AddSecret).For(Audience.FreshAdmin)
            .Named("addAppSecret", "Add a further secret, for rotation");
        apps.MapDelete("/{appId}/secrets/{secretId}", RemoveSecret).Named("removeAppSecret", "Remove a secret");

        routes.MapGet("/v1/admin/users/{userId:guid}/apps", ListOfUser).WithTags("Apps").For(Audience.Admin)
            .Named("listUserApps", "The apps that a user may open or has let in, by name");

        var own = routes.MapGroup("/v1/me/apps").WithTags("Account").For(Audience.SignedIn);
        own.MapGet("", ListOwn).Named("listMyApps", "The apps that the user may open or has let in, by name");
        own.MapDelete("/{appId}", Withdraw).RequireRateLimiting(RateLimits.Account)
            .Named("withdrawApp", "Withdraw consent from an app, and end its tokens");
    }

    private static Task<Results<Ok<Page<AdminApp>>, ApiError>> List(string? cursor, string? limit, AppDirectory apps) =>
        apps.ListAsync(new PageQuery(cursor, limit)).AsOk();

    private static async Task<Results<Created<AdminApp>, ApiError>> Create(AdminAppRequest request, AppDirectory apps, Call call) =>
        (await apps.SaveAsync(id: null, request, call)).Failed(out var saved, out var error) ? error : Created(saved.App);

    private static Task<Results<Ok<AdminApp>, ApiError>> Read(string appId, AppDirectory apps) => apps.ReadAsync(appId).AsOk();

    private static async Task<Results<Ok<AdminApp>, Created<AdminApp>, ApiError>> Save(
        string appId, AdminAppRequest request, AppDirectory apps, Call call) =>
        (await apps.SaveAsync(appId, request, call)).Failed(out var saved, out var error) ? error
        : saved.Created ? Created(saved.App)
        : TypedResults.Ok(saved.App);

    private static Task<Results<NoContent, ApiError>> Delete(string appId, AppDirectory apps, Call call) =>
        apps.DeleteAsync(appId, call).AsNoContent();

    private static Task<Results<Created<AppSecret>, ApiError>> AddSecret(string appId, AppDirectory apps, Call call) =>
        apps.AddSecretAsync(appId, call).AsCreated();

    private static Task<Results<NoContent, ApiError>> RemoveSecret(string appId, string secretId, AppDirectory apps, Call call) =>
        apps.RemoveSecretAsync(appId, secretId, call).AsNoContent();

    private static Task<Results<Ok<Page<UserApp>>, ApiError>> ListOwn(
        string? cursor, string? limit, SignedIn me, OwnApps apps, Call call) =>
        apps.ListAsync(me.User, new(cursor, limit), call).AsOk();

    private static async Task<Results<Ok<Page<UserApp>>, ApiError>> ListOfUser(
        Guid userId, string? cursor, string? limit, UserStore users, OwnApps apps, Call call) =>
        await users.FindAsync(userId) is { } user ? await apps.ListAsync(user, new(cursor, limit), call).AsOk() : Errors.NotFound;

    private static Task<Results<NoContent, ApiError>> Withdraw(string appId, SignedIn me, OwnApps apps, Call call) =>
        apps.WithdrawAsync(me, appId, call).AsNoContent();

    private static Created<AdminApp> Created(AdminApp app) => TypedResults.Created($"/v1/admin/apps/{app.Id}", app);
}
