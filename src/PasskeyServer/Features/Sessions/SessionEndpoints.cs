using Microsoft.AspNetCore.Http.HttpResults;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Features.Sessions;

internal static class SessionEndpoints
{
    public static IServiceCollection AddSessionRoutes(this IServiceCollection services) => services.AddSingleton<SessionRenewal>();

    public static void MapSessions(this IEndpointRouteBuilder routes)
    {
        var session = routes.MapGroup("/v1/session").WithTags("Sessions");
        session.MapPost("/refresh", Refresh).OpenToAnyone().Named("refresh", "A new access token, by refresh token or cookie");
        session.MapPost("/logout", LogOut).OpenToAnyone().Named("logout", "End the session");
        session.MapGet("/check", Check).For(Audience.SignedIn)
            .Named("checkSession", "Who is signed in, as headers for a proxy");
    }

    private static Ok Check(SignedIn me, HttpResponse response)
    {
        RemoteHeaders.Name(me.User, response.Headers);
        return TypedResults.Ok();
    }

    private static Task<Results<Ok<Tokens>, ApiError>> Refresh(
        SessionRequest? request, SessionRenewal renewal, Call call, HttpContext context) =>
        (request?.RefreshToken is { } token ? renewal.RefreshAsync(token, call) : renewal.RefreshAsync(context.Request, call)).AsOk();

    private static Task<Results<NoContent, ApiError>> LogOut(
        SessionRequest? request, SessionRenewal renewal, Call call, HttpContext context) =>
        (request?.RefreshToken is { } token ? renewal.LogOutAsync(token, call) : renewal.LogOutAsync(context, call)).AsNoContent();
}
