using PasskeyServer.Contracts;
using PasskeyServer.Domain.Ceremonies;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Domain.Users;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Login;

internal sealed class Logins(
    Database database, LoginCeremonies ceremonies, PasskeyCheck check, SessionIssuer sessions, ReplacedSessions replaced)
{
    public Task<Outcome<RequestChallengeResponse>> BeginAsync(LoginChallengeRequest request, Call call) =>
        ceremonies.BeginAsync(Purposes.Login, request, call);

    public async Task<Outcome<SignIn>> FinishAsync(LoginVerifyRequest request, Call call, HttpContext context)
    {
        if (SessionIssuer.ReadMode(request.Session, context.Request, call).Failed(out var mode, out var error)
            || (await ceremonies.CheckAsync(Purposes.Login, request, EventTypes.SignedIn, call)).Failed(out var used, out error))
        {
            return error;
        }

        var session = SessionIssuer.Prepare(used.Passkey, used.Proof, mode, call);
        if (await check.ConcludeAsync(await database.SignIns.CommitAsync(used.Use, session.Row), used, call) is { } refusal)
        {
            return refusal;
        }

        await replaced.EndAsync(context.Request, session.Row, call);
        var passkey =
            used.Passkey.ToWire() with { BackupEligible = used.Use.BackupEligible, BackedUp = used.Use.BackedUp, LastUsedAt = call.Now };
        return sessions.Grant(session, used.Owner, passkey, used.Origin, call, context.Response);
    }
}
