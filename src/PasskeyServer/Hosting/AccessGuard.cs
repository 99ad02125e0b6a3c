using Microsoft.Extensions.Options;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Features.Admin;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Hosting;

/// <summary>Holds each API request to its route's <see cref="AccessRule"/>, and gives the handler its <see cref="Call"/>.</summary>
internal sealed class AccessGuard(
    RequestDelegate next,
    IOptionsMonitor<ServerSettings> settings,
    TimeProvider clock,
    SessionAuthenticator sessions,
    SensitiveChanges sensitive,
    ConsoleSessions consoles,
    AdminKeys adminKeys)
{
    public Task InvokeAsync(HttpContext context)
    {
        if (AccessRule.Of(context) is not { Audience: var audience })
        {
            return next(context);
        }

        var isAdmins = audience is Audience.Admin or Audience.FreshAdmin;
        var actor = audience == Audience.Anyone ? Actors.Anonymous : isAdmins ? Actors.Admin : Actors.User;
        var call = Call.Of(context, actor, clock.Now(), settings.CurrentValue);
        context.Features.Set(call);
        context.Response.Headers.CacheControl = "no-store";
        return audience == Audience.Anyone
            ? next(context)
            : ProceedAsync(context, isAdmins ? AdmitAdminAsync(context.Request, call, audience) : AdmitUserAsync(context, call, audience));
    }

    // Windows share the cookies, so a page may still show one account after another window has signed in to a second.
    private static ApiError? RefuseIfAnotherIsMeant(HttpRequest request, Guid userId) =>
        request.Headers[ApiHeaders.User] is { Count: > 0 } meant && !(Guid.TryParse(meant, out var id) && id == userId)
            ? new ApiError(ErrorCodes.AccountChanged, $"The session is not that of the user in {ApiHeaders.User}. Read it again.")
            : null;

    private async Task ProceedAsync(HttpContext context, Task<Outcome<Call>> admission)
    {
        if (!(await admission).Failed(out var call, out var error))
        {
            context.Features.Set(call);
        }

        await (error?.ExecuteAsync(context) ?? next(context));
    }

    private async Task<Outcome<Call>> AdmitAdminAsync(HttpRequest request, Call call, Audience audience)
    {
        if (!ConsoleSessions.IsMeant(request, call))
        {
            return adminKeys.Admit(request, call);
        }

        if ((await consoles.AuthenticateAsync(request, call)).Failed(out var admin, out var error)
            || (error = RefuseIfAnotherIsMeant(request, admin.User.Id)) is not null)
        {
            return error;
        }

        var admitted = admin.Making(call);
        return audience == Audience.FreshAdmin && admitted.IsStale ? Errors.StaleConsole : admitted;
    }

    private async Task<Outcome<Call>> AdmitUserAsync(HttpContext context, Call call, Audience audience)
    {
        if ((await sessions.AuthenticateAsync(context.Request, call)).Failed(out var me, out var error)
            || (error = RefuseIfAnotherIsMeant(context.Request, me.User.Id)) is not null)
        {
            return error;
        }

        context.Features.Set(me);
        return audience == Audience.FreshlySignedIn ? await sensitive.AdmitAsync(me, context.Request, call) : me.Making(call);
    }
}
