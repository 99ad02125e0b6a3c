using PasskeyServer.Contracts;
using PasskeyServer.Domain.Ceremonies;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Login;

/// <summary>Opens and ends the console's session. Only a passkey's holder learns whether its account is an admin.</summary>
internal sealed class ConsoleLogins(
    LoginCeremonies ceremonies, PasskeyCheck check, ConsoleSessions consoles, ConsoleSessionStore store, SessionAuthenticator ordinary)
{
    private static readonly ApiError s_elsewhere = new(
        ErrorCodes.OriginNotAllowed, "The passkey was used on another page than public_url. Open the console there.");

    public async Task<Outcome<RequestChallengeResponse>> BeginAsync(LoginChallengeRequest request, Call call, HttpRequest http) =>
        ConsoleCookie.RefuseOtherSites(http, call.Settings) ?? await ceremonies.BeginAsync(Purposes.Console, request, call);

    public async Task<Outcome<AdminSession>> FinishAsync(LoginVerifyRequest request, Call call, HttpContext context)
    {
        if (ConsoleCookie.RefuseOtherSites(context.Request, call.Settings) is { } error
            || (await ceremonies.CheckAsync(Purposes.Console, request, EventTypes.ConsoleSignedIn, call)).Failed(out var used, out error))
        {
            return error;
        }

        // Another of the origins could have its visitor answer our challenge, and send that on from its server with any headers.
        if (used.Origin != call.Settings.WebAuthn.PublicUrl)
        {
            return s_elsewhere;
        }

        var isSignedIn = !(await ordinary.ByCookieAsync(context.Request, call)).Failed(out var me, out _) && me.User.Id == used.Owner.Id;
        var secret = SessionSecret.New(Guid.CreateVersion7(call.Now));
        var session = new ConsoleSessionRow
        {
            Id = secret.SessionId,
            UserId = used.Owner.Id,
            PasskeyId = used.Passkey.Id,
            SessionId = isSignedIn ? me!.Session.Id : null,
            SecretHash = secret.Hash(),
            CreatedAt = call.Now,
            ExpiresAt = call.Now + ConsoleSessions.IdleLimit,
        };
        var held = (await consoles.FindAsync(context.Request, call))?.Session;
        if (await check.ConcludeAsync(await store.OpenAsync(used.Use, session, held?.Id), used, call) is { } refusal)
        {
            // An account that was erased meanwhile took its passkey with it.
            return refusal == Errors.NotFound ? Errors.CredentialUnknown : refusal;
        }

        // The new cookie takes the place of another admin's too, whom no sign-out could reach afterwards.
        await (held is null || held.UserId == session.UserId ? Task.CompletedTask : consoles.SignOutAsync(held, call));
        ConsoleCookie.Set(context.Response, secret, ConsoleSessions.Lifetime, call.Settings);
        return new InConsole(used.Owner, session, session.ExpiresAt).ToWire(call);
    }

    public async Task<Outcome<AdminSession>> ReadAsync(HttpRequest request, Call call) =>
        (await consoles.AuthenticateAsync(request, call)).Failed(out var admin, out var error) ? error : admin.ToWire(call);

    public async Task<ApiError?> EndAsync(HttpContext context, Call call)
    {
        if ((await consoles.AuthenticateAsync(context.Request, call)).Failed(out var admin, out var error))
        {
            return error;
        }

        var result = await consoles.SignOutAsync(admin.Session, call);
        ConsoleCookie.Forget(context.Response, call.Settings);
        return result.ToError();
    }
}
