using Microsoft.AspNetCore.Http.HttpResults;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Audit;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Domain.Users;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Features.Account;

internal static class AccountEndpoints
{
    public static IServiceCollection AddAccounts(this IServiceCollection services) => services
        .AddSingleton<OwnPasskeys>()
        .AddSingleton<Confirmations>()
        .AddSingleton<AuditTrail>();

    public static void MapAccount(this IEndpointRouteBuilder routes)
    {
        var me = routes.MapGroup("/v1/me").WithTags("Account").For(Audience.SignedIn);
        me.MapGet("", Read).Named("getMe", "The signed-in user");
        me.MapGet("/sessions", ListSessions).Named("listSessions", "Live sessions, newest first");
        me.MapGet("/events", ListEvents).Named("listActivity", "The account's audit trail, newest first");

        var changes = me.MapGroup("").RequireRateLimiting(RateLimits.Account);
        changes.MapPatch("", Update).Named("updateMe", "Change the display name, or with a recent passkey check the username");
        changes.MapDelete("", Erase).For(Audience.FreshlySignedIn).Named("deleteMe", "Erase the account");
        changes.MapDelete("/sessions/{id:guid}", Revoke).Named("revokeSession", "End a session");
        changes.MapPost("/confirm/challenge", BeginConfirming).Named("beginConfirmation", "Begin a passkey check, over some data or none");
        changes.MapPost("/confirm/verify", FinishConfirming).Named("finishConfirmation", "Finish a passkey check");
    }

    private static Ok<User> Read(SignedIn me) => TypedResults.Ok(me.User.ToWire());

    private static async Task<Results<Ok<User>, ApiError>> Update(
        UpdateMeRequest request, SignedIn me, UserEditor editor, SensitiveChanges sensitive, Call call, HttpRequest http)
    {
        var newName = request.Username?.Trim() == me.User.Username ? null : request.Username;
        var changesDisplayName = request.DisplayName is not null && request.DisplayName.Trim() != me.User.DisplayName;
        if (NameEditing.Refuse(newName is not null, changesDisplayName, call) is { } locked)
        {
            return locked;
        }

        var allowed = newName is null ? call : RefuseRenaming(call) is { } refusal ? refusal : await sensitive.AdmitAsync(me, http, call);
        return allowed.Failed(out var admitted, out var error)
            || (await editor.UpdateAsync(me.User.Id, new(newName, request.DisplayName), admitted)).Failed(out var user, out error)
                ? error
                : TypedResults.Ok(user.ToWire());
    }

    private static ApiError? RefuseRenaming(Call call) => call.Settings.Access.Registration == RegistrationMode.Email
        ? Errors.Invalid("The username here is the verified address. Change it with POST /v1/me/email.")
        : null;

    private static async Task<Results<NoContent, ApiError>> Erase(SignedIn me, UserEditor editor, Call call, HttpResponse response)
    {
        if (await editor.EraseAsync(me.User.Id, call) is { } error)
        {
            return error;
        }

        SessionCookie.Forget(response, me.Session, call.Settings);
        return TypedResults.NoContent();
    }

    private static Task<Results<Ok<Page<Session>>, ApiError>> ListSessions(
        string? cursor, string? limit, SignedIn me, SessionList sessions, Call call) =>
        sessions.ListAsync(me.User.Id, me.Session.Id, new(cursor, limit), call).AsOk();

    private static Task<Results<NoContent, ApiError>> Revoke(
        Guid id, SignedIn me, SessionList sessions, SensitiveChanges sensitive, Call call, HttpRequest http) =>
        sessions.RevokeAsync(me.User.Id, id, call, mayEndCodes: sensitive.IsAtHome(me, http, call)).AsNoContent();

    private static Task<Results<Ok<Page<AuditEvent>>, ApiError>> ListEvents(string? cursor, string? limit, SignedIn me, AuditTrail audit) =>
        audit.ListOwnAsync(me.User.Id, new(cursor, limit)).AsOk();

    private static Task<Results<Ok<RequestChallengeResponse>, ApiError>> BeginConfirming(
        ConfirmChallengeRequest? request, SignedIn me, Confirmations confirmations, Call call) =>
        confirmations.BeginAsync(me, request?.Data, call).AsOk();

    private static Task<Results<Ok<ConfirmResponse>, ApiError>> FinishConfirming(
        ConfirmVerifyRequest request, SignedIn me, Confirmations confirmations, Call call, HttpResponse response) =>
        confirmations.FinishAsync(me, request, call, response).AsOk();
}
