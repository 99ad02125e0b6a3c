using PasskeyServer.Contracts;
using PasskeyServer.Domain.Branding;
using PasskeyServer.Domain.Ceremonies;
using PasskeyServer.Domain.Enrollments;
using PasskeyServer.Domain.Mail;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Domain.Users;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Registration;

/// <summary>Finishes a registration.</summary>
internal sealed class Registrations(
    RegistrationStore store,
    UserStore users,
    UserEditor editor,
    PasskeyMaker maker,
    SessionIssuer sessions,
    ReplacedSessions replaced,
    Outbox outbox)
{
    public async Task<Outcome<SignIn>> FinishAsync(RegisterVerifyRequest request, Call call, HttpContext context)
    {
        if (SessionIssuer.ReadMode(request.Session, context.Request, call).Failed(out var mode, out var error)
            || maker.Open(Purposes.Register, request.Ceremony, call).Failed(out var ceremony, out error))
        {
            return error;
        }

        var applicant = Applicant.From(ceremony.Subject);
        if (applicant.RefuseIfClosed(call) is { } closed)
        {
            return closed;
        }

        if (await UserOfAsync(applicant, call) is not { } user)
        {
            return Errors.EnrollmentInvalid;
        }

        var isNew = applicant.Account is not null;
        if ((await maker.VerifyAsync(request.Credential, request.Name, ceremony, user, isNew, call)).Failed(out var made, out error))
        {
            return error;
        }

        // A new account's or an invitation's holder is its owner. Whoever recovers one may not be.
        if (isNew || applicant.Ticket?.Kind == EnrollmentKind.Invitation)
        {
            user.Languages ??= LanguageTags.ToKeep(call.Languages);
        }

        var session = SessionIssuer.Prepare(made.Passkey, made.Proof, mode, call);
        var registration = new NewPasskey(
            ceremony.Spent, made.Passkey, made.IsDecoy, [.. EventsOf(applicant, made.Passkey, call with { Actor = Actors.User })])
        {
            NewUser = isNew ? user : null,
            Languages = user.Languages,
            EnrollmentHash = applicant.Ticket?.Hash,
            Session = session.Row,
        };
        if (applicant.RefusalOf(await CommitAsync(registration, applicant, call)) is { } refusal)
        {
            // An account that was erased meanwhile took its token with it.
            return refusal == Errors.NotFound ? Errors.EnrollmentInvalid : refusal;
        }

        if (!isNew)
        {
            outbox.Notify(user.Email, call, to => Letters.PasskeyAdded(to, user, made.Passkey, applicant.Ticket?.Kind, call));
        }

        await replaced.EndAsync(context.Request, session.Row, call);
        return sessions.Grant(session, user, made.Passkey.ToWire(), made.Origin, call, context.Response);
    }

    private static IEnumerable<EventRow> EventsOf(Applicant applicant, PasskeyRow passkey, Call call)
    {
        if (applicant.Account is not null)
        {
            yield return call.Event(EventTypes.UserCreated, passkey.UserId);
        }

        if (applicant.Ticket is { Kind: EnrollmentKind.RecoveryCode or EnrollmentKind.RecoveryMail } recovery)
        {
            yield return call.Event(EventTypes.AccountRecovered, passkey.UserId, passkey.Id, EnrollmentToken.NameOf(recovery.Kind));
        }

        yield return call.Event(EventTypes.PasskeyAdded, passkey.UserId, passkey.Id, passkey.Name);
    }

    private async Task<WriteResult> CommitAsync(NewPasskey registration, Applicant applicant, Call call)
    {
        var result = await store.CommitAsync(call.Authority, registration);
        return result == WriteResult.UsernameTaken && applicant.ProvedAddress is { } address && await editor.VacateAsync(address, call)
            ? await store.CommitAsync(call.Authority, registration)
            : result;
    }

    private async Task<UserRow?> UserOfAsync(Applicant applicant, Call call)
    {
        if (applicant.Account is not { } account)
        {
            return await users.FindAsync(applicant.UserId!.Value);
        }

        var user = account.ToRow(applicant.ProvedAddress, call.Now);
        user.ChoseName = applicant.ProvedAddress is null;
        return user;
    }
}
