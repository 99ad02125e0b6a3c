using Microsoft.AspNetCore.Http.HttpResults;
using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Features.Login;

internal static class ConsoleLoginEndpoints
{
    private const string Path = "/v1/admin/session";

    public static IServiceCollection AddConsoleLogin(this IServiceCollection services) =>
        services.AddSingleton<ConsoleLogins>().AddSingleton(new SharedPaths([Path], Sharing.None));

    public static void MapConsoleLogin(this IEndpointRouteBuilder routes)
    {
        var session = routes.MapGroup(Path).WithTags("Admin").For(Audience.Anyone);
        session.MapPost("/challenge", Challenge).OpenToAnyone().Named("beginConsoleLogin", "Begin an admin's sign-in to the console");
        session.MapPost("/verify", Verify).OpenToAnyone().Named("finishConsoleLogin", "Finish it, and set the console's cookie");
        session.MapGet("", Read).Named("getConsoleSession", "The session that the console's cookie holds");
        session.MapDelete("", End).Named("endConsoleSession", "Sign out of the console");
    }

    private static Task<Results<Ok<RequestChallengeResponse>, ApiError>> Challenge(
        LoginChallengeRequest? request, ConsoleLogins logins, Call call, HttpRequest http) =>
        logins.BeginAsync(request ?? new(), call, http).AsOk();

    private static Task<Results<Ok<AdminSession>, ApiError>> Verify(
        LoginVerifyRequest request, ConsoleLogins logins, Call call, HttpContext context) =>
        logins.FinishAsync(request, call, context).AsOk();

    private static Task<Results<Ok<AdminSession>, ApiError>> Read(ConsoleLogins logins, Call call, HttpRequest http) =>
        logins.ReadAsync(http, call).AsOk();

    private static Task<Results<NoContent, ApiError>> End(ConsoleLogins logins, Call call, HttpContext context) =>
        logins.EndAsync(context, call).AsNoContent();
}
