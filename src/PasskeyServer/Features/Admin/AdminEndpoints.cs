using Microsoft.AspNetCore.Http.HttpResults;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Audit;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Domain.Users;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Features.Admin;

internal static class AdminEndpoints
{
    public static IServiceCollection AddAdmin(this IServiceCollection services) =>
        services.AddSingleton<AdminKeys>().AddSingleton<UserDirectory>().AddSingleton<GroupDirectory>().AddSingleton<Invitations>()
            .AddSingleton<InvitationMail>().AddSingleton<Overview>().AddSingleton<FirstAdmin>().AddSingleton<MemberCounts>();

    public static void MapAdmin(this IEndpointRouteBuilder routes)
    {
        var admin = routes.MapGroup("/v1/admin").WithTags("Admin").For(Audience.Admin);
        admin.MapPost("/enrollments", Invite).For(Audience.FreshAdmin)
            .Named("inviteUser", "Find or make a user, and get a token for one passkey");
        admin.MapGet("/events", ListEvents).Named("listEvents", "The audit trail, newest first");
        admin.MapGet("/events.csv", DownloadEvents).Produces<string>(contentType: "text/csv")
            .Named("downloadEvents", "The audit trail as CSV, with the same filters and no pages");
        admin.MapGet("/overview", ReadOverview).Named("getOverview", "Users by state, sign-ins by day, and passkeys by provider");
        admin.MapGet("/users", ListUsers).Named("listUsers", "Users by name; search takes a name's start, an address or an id");
        admin.MapGroups();

        var user = admin.MapGroup("/users/{userId:guid}");
        user.MapGet("", Read).Named("getUser", "One user");
        user.MapPatch("", Update)
            .Named("updateUser", "Change a user's names, address, external id, claims or admin, or disable or enable them");
        user.MapPost("/reset", Reset).Named("resetUser", "Remove every way into an account");
        user.MapDelete("", Erase).Named("deleteUser", "Erase a user");
        user.MapGet("/passkeys", ListPasskeys).Named("listUserPasskeys", "A user's passkeys");
        user.MapDelete("/passkeys", RemovePasskeys).Named("removeUserPasskeys", "Remove all of a user's passkeys");
        user.MapDelete("/passkeys/{id}", RemovePasskey).Named("removeUserPasskey", "Remove a passkey, even the last");
        user.MapGet("/sessions", ListSessions).Named("listUserSessions", "A user's live sessions");
        user.MapDelete("/sessions", RevokeSessions).Named("revokeUserSessions", "Sign a user out everywhere");
        user.MapDelete("/sessions/{id:guid}", RevokeSession).Named("revokeUserSession", "End one session");
    }

    private static Task<Results<Created<AdminEnrollment>, ApiError>> Invite(
        AdminEnrollmentRequest request, Invitations invitations, Call call) =>
        invitations.InviteAsync(request, call).AsCreated();

    private static Task<Results<Ok<Page<AuditEvent>>, ApiError>> ListEvents(
        string? userId, string? type, string? outcome, string? from, string? to, string? cursor, string? limit, AuditTrail audit) =>
        audit.ListAsync(new EventQuery(userId, type, outcome, from, to), new(cursor, limit)).AsOk();

    private static Results<EventsCsv, ApiError> DownloadEvents(
        string? userId, string? type, string? outcome, string? from, string? to, AuditTrail audit) =>
        new EventQuery(userId, type, outcome, from, to).Read().Failed(out var search, out var error)
            ? error
            : new EventsCsv(audit.AllAsync(search));

    private static async Task<Ok<AdminOverview>> ReadOverview(Overview overview, Call call) => TypedResults.Ok(await overview.ReadAsync(call));

    private static Task<Results<Ok<Page<User>>, ApiError>> ListUsers(
        string? search, string? externalId, string? group, string? state, string? cursor, string? limit, UserDirectory users) =>
        users.ListAsync(new UserQuery(search, externalId, group, state), new(cursor, limit)).AsOk();

    private static Task<Results<Ok<User>, ApiError>> Read(Guid userId, UserDirectory users) => users.ReadAsync(userId).AsOk();

    private static async Task<Results<Ok<User>, ApiError>> Update(
        Guid userId, AdminUpdateUserRequest request, UserEditor editor, UserDirectory users, Call call) =>
        (await editor.UpdateAsync(userId, request, call)).Failed(out var user, out var error)
            ? error
            : TypedResults.Ok(await users.ShowAsync(user));

    private static async Task<Results<NoContent, ApiError>> Reset(
        Guid userId, AdminResetUserRequest? request, UserEditor editor, Call call) =>
        (await editor.ResetAsync(userId, request?.KeepEmail == true, call)).Failed(out _, out var error) ? error : TypedResults.NoContent();

    private static Task<Results<NoContent, ApiError>> Erase(Guid userId, UserEditor editor, Call call) =>
        editor.EraseAsync(userId, call).AsNoContent();

    private static async Task<Results<Ok<Page<Passkey>>, ApiError>> ListPasskeys(
        Guid userId, string? cursor, string? limit, UserDirectory users, PasskeyList passkeys) =>
        (await users.ReadAsync(userId)).Failed(out _, out var error) ? error : await passkeys.ListAsync(userId, new(cursor, limit)).AsOk();

    private static Task<Results<NoContent, ApiError>> RemovePasskeys(Guid userId, PasskeyList passkeys, Call call) =>
        passkeys.RemoveAsync(userId, id: null, mustRemain: 0, call).AsNoContent();

    private static Task<Results<NoContent, ApiError>> RemovePasskey(Guid userId, string id, PasskeyList passkeys, Call call) =>
        passkeys.RemoveAsync(userId, id, mustRemain: 0, call).AsNoContent();

    private static async Task<Results<Ok<Page<Session>>, ApiError>> ListSessions(
        Guid userId, string? cursor, string? limit, UserDirectory users, SessionList sessions, Call call) =>
        (await users.ReadAsync(userId)).Failed(out _, out var error)
            ? error
            : await sessions.ListAsync(userId, current: null, new(cursor, limit), call).AsOk();

    private static Task<Results<NoContent, ApiError>> RevokeSessions(Guid userId, SessionList sessions, Call call) =>
        sessions.RevokeAsync(userId, id: null, call).AsNoContent();

    private static Task<Results<NoContent, ApiError>> RevokeSession(Guid userId, Guid id, SessionList sessions, Call call) =>
        sessions.RevokeAsync(userId, id, call).AsNoContent();
}
