using Microsoft.AspNetCore.Http.HttpResults;
using PasskeyServer.Contracts;
using PasskeyServer.Http;
using PasskeyServer.Sessions;
using PasskeyServer.Users;

namespace PasskeyServer.Account;

internal static class AccountEndpoints
{
    public static void MapAccount(this IEndpointRouteBuilder routes)
    {
        var me = routes.MapGroup("/v1/me").WithTags("Account").For(Audience.SignedIn);
        me.MapGet("", Read).WithName("getMe").WithSummary("The signed-in user");
    }

    private static Ok<User> Read(SignedIn me) => TypedResults.Ok(me.User.ToWire());
}
