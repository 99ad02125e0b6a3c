using Microsoft.AspNetCore.Http.HttpResults;
using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Features.Login;

internal static class LoginEndpoints
{
    public static IServiceCollection AddLogin(this IServiceCollection services) =>
        services.AddSingleton<LoginCeremonies>().AddSingleton<Logins>();

    public static void MapLogin(this IEndpointRouteBuilder routes)
    {
        var login = routes.MapGroup("/v1/login").WithTags("Login").OpenToAnyone();
        login.MapPost("/challenge", Challenge).Named("beginLogin", "Begin a sign-in, with a username or without");
        login.MapPost("/verify", Verify).Named("finishLogin", "Finish a sign-in, and open a session");
    }

    private static Task<Results<Ok<RequestChallengeResponse>, ApiError>> Challenge(
        LoginChallengeRequest? request, Logins logins, Call call) =>
        logins.BeginAsync(request ?? new(), call).AsOk();

    private static Task<Results<Ok<SignIn>, ApiError>> Verify(LoginVerifyRequest request, Logins logins, Call call, HttpContext context) =>
        logins.FinishAsync(request, call, context).AsOk();
}
