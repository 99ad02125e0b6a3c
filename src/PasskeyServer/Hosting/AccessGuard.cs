using Microsoft.Extensions.Options;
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
    AdminKeys adminKeys)
{
    public Task InvokeAsync(HttpContext context)
    {
        if (AccessRule.Of(context) is not { Audience: var audience })
        {
            return next(context);
        }

        var actor = audience switch { Audience.Anyone => Actors.Anonymous, Audience.Admin => Actors.Admin, _ => Actors.User };
        var call = Call.Of(context, actor, clock.Now(), settings.CurrentValue);
        context.Features.Set(call);
        context.Response.Headers.CacheControl = "no-store";
        return audience switch
        {
            Audience.Anyone => next(context),
            Audience.Admin => adminKeys.Refuse(context.Request, call)?.ExecuteAsync(context) ?? next(context),
            _ => AdmitUserAsync(context, call, audience),
        };
    }

    private async Task AdmitUserAsync(HttpContext context, Call call, Audience audience)
    {
        if (!(await sessions.AuthenticateAsync(context.Request, call)).Failed(out var me, out var error))
        {
            error = audience == Audience.FreshlySignedIn ? await sensitive.RefuseAsync(me, context.Request, call) : null;
            context.Features.Set(me);
            context.Features.Set(me.Making(call));
        }

        await (error?.ExecuteAsync(context) ?? next(context));
    }
}
