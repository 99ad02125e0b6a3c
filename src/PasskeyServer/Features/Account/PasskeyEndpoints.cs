using Microsoft.AspNetCore.Http.HttpResults;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Domain.Users;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Features.Account;

internal static class PasskeyEndpoints
{
    public static void MapPasskeys(this IEndpointRouteBuilder routes)
    {
        var me = routes.MapGroup("/v1/me").WithTags("Passkeys").For(Audience.SignedIn);
        me.MapGet("/passkeys", List).Named("listPasskeys", "The account's passkeys, oldest first");
        me.MapGet("/signals", Signals).Named("getSignals", "What to tell a password manager about the account");

        var changes = me.MapGroup("/passkeys").RequireRateLimiting(RateLimits.Account);
        changes.MapPost("/challenge", Challenge).For(Audience.FreshlySignedIn).Named("beginAddingPasskey", "Begin to add a passkey");
        changes.MapPost("/verify", Verify).Named("finishAddingPasskey", "Store the new passkey");
        changes.MapPatch("/{id}", Rename).Named("renamePasskey", "Rename a passkey");
        changes.MapDelete("/{id}", Remove).For(Audience.FreshlySignedIn).Named("removePasskey", "Remove a passkey, never the last");
    }

    private static Task<Results<Ok<Page<Passkey>>, ApiError>> List(string? cursor, string? limit, SignedIn me, PasskeyList passkeys) =>
        passkeys.ListAsync(me.User.Id, new(cursor, limit), me.Session.PasskeyId).AsOk();

    private static async Task<Ok<SignalData>> Signals(SignedIn me, PasskeyList passkeys, Call call) =>
        TypedResults.Ok(await passkeys.SignalsAsync(me.User, call));

    private static Task<Results<Ok<CreationChallengeResponse>, ApiError>> Challenge(
        AddPasskeyChallengeRequest? request, SignedIn me, OwnPasskeys passkeys, Call call) =>
        passkeys.BeginAsync(me, request?.Hints, call).AsOk();

    private static Task<Results<Created<Passkey>, ApiError>> Verify(
        AddPasskeyRequest request, SignedIn me, OwnPasskeys passkeys, Call call, HttpRequest http) =>
        passkeys.FinishAsync(me, request, http, call).AsCreated();

    private static Task<Results<Ok<Passkey>, ApiError>> Rename(
        string id, RenamePasskeyRequest request, SignedIn me, PasskeyList passkeys, Call call) =>
        passkeys.RenameAsync(me.User.Id, id, request.Name, call).AsOk();

    private static Task<Results<NoContent, ApiError>> Remove(string id, SignedIn me, PasskeyList passkeys, Call call) =>
        passkeys.RemoveAsync(me.User.Id, id, mustRemain: 1, call).AsNoContent();
}
