using System.Security.Cryptography;
using System.Text;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Ceremonies;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Domain.Users;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Login;

internal sealed class Logins(Database database, Decoys decoys, PasskeyCheck check, SessionIssuer sessions, ReplacedSessions replaced)
{
    public async Task<Outcome<RequestChallengeResponse>> BeginAsync(LoginChallengeRequest request, Call call)
    {
        byte[] subject = [];
        List<PasskeyDescriptor> allowed = [];
        if (!string.IsNullOrWhiteSpace(request.Username))
        {
            if (Names.ReadUsername(request.Username).Failed(out var name, out var error))
            {
                return error;
            }

            // Every name costs the same work and seals the same number of bytes, whether or not it has an account.
            // A name that is an address is found in any spelling of its domain, and the one that was typed wins.
            (subject, allowed) = (SubjectOf(name.Key), decoys.For(Mailboxes.AsciiSpelling(name.Key)));
            foreach (var key in Enumerable.Reverse(Mailboxes.Spellings(name.Key)))
            {
                if (await database.SignIns.ListDescriptorsAsync(key) is [_, ..] real)
                {
                    (subject, allowed) = (SubjectOf(key), real);
                }
            }
        }

        return check.Challenge(Purposes.Login, Ceremony.Begin(call, subject), allowed, request.Hints, call);
    }

    public async Task<Outcome<SignIn>> FinishAsync(LoginVerifyRequest request, Call call, HttpContext context)
    {
        if (SessionIssuer.ReadMode(request.Session, context.Request, call).Failed(out var mode, out var error)
            || check.Open(Purposes.Login, request.Ceremony, call).Failed(out var ceremony, out error))
        {
            return error;
        }

        Func<UserRow, bool>? isNamed = ceremony.Subject is []
            ? null
            : user => SubjectOf(user.UsernameKey).AsSpan().SequenceEqual(ceremony.Subject);
        if ((await check.CheckAsync(request.Credential, ceremony, isNamed, EventTypes.SignedIn, call)).Failed(out var used, out error))
        {
            return error;
        }

        var session = SessionIssuer.Prepare(used.Passkey, used.Proof, mode, call);
        if (await check.ConcludeAsync(await database.SignIns.CommitAsync(used.Use, session.Row), used, call) is { } refusal)
        {
            return refusal;
        }

        await replaced.HandOverAsync(context.Request, session.Row, call);
        var passkey =
            used.Passkey.ToWire() with { BackupEligible = used.Use.BackupEligible, BackedUp = used.Use.BackedUp, LastUsedAt = call.Now };
        return sessions.Grant(session, used.Owner, passkey, used.Origin, call, context.Response);
    }

    private static byte[] SubjectOf(string usernameKey) => SHA256.HashData(Encoding.UTF8.GetBytes(usernameKey));
}
