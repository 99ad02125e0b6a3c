using PasskeyServer.Contracts;
using PasskeyServer.Domain.Ceremonies;
using PasskeyServer.Domain.Enrollments;
using PasskeyServer.Domain.Users;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Registration;

/// <summary>Decides who may begin a registration. A name alone only ever leads to a new account.</summary>
internal sealed class RegistrationChallenges(
    UserStore users, ReservedNames reserved, UserEditor editor, TokenFinder tokens, PasskeyMaker maker)
{
    private const string Conditional = "conditional";

    public async Task<Outcome<CreationChallengeResponse>> BeginAsync(RegisterChallengeRequest request, Call call)
    {
        if (request.Mediation is not null && (request.Mediation != Conditional || request.EnrollmentToken is null))
        {
            return Errors.Invalid($"'mediation' can only be '{Conditional}', and only with an enrollmentToken.");
        }

        if (request.EnrollmentToken is not null)
        {
            return await ByTokenAsync(request.EnrollmentToken, request, call);
        }

        return Names.ReadUsername(request.Username).Failed(out var name, out var error)
            ? error
            : await ForNewAccountAsync(name, ticket: null, request, call);
    }

    private static Ceremony Begin(Applicant applicant, RegisterChallengeRequest request, Call call) =>
        Ceremony.Begin(call, applicant.ToSubject(), request.Mediation == Conditional);

    private async Task<Outcome<CreationChallengeResponse>> ByTokenAsync(string text, RegisterChallengeRequest request, Call call)
    {
        if ((await tokens.FindAsync(text, token => token.Kind != EnrollmentKind.AddressCheck, call)).Failed(out var token, out var error))
        {
            return error;
        }

        var kind = token.Kind == EnrollmentKind.PendingRecoveryCode ? EnrollmentKind.RecoveryCode : token.Kind;
        var ticket = new Ticket(token.Hash, kind, AdminKeyHashes.MakerOf(token, text, call.Settings));
        if (token.UserId is not { } userId)
        {
            return await ForNewAccountAsync(new KeyedName(token.Email!, token.EmailKey!), ticket, request, call);
        }

        return await users.FindAsync(userId) is { } user
            ? await maker.ChallengeAsync(Purposes.Register, Begin(new(null, userId, ticket), request, call), user, request.Hints, call)
            : Errors.EnrollmentInvalid;
    }

    private async Task<Outcome<CreationChallengeResponse>> ForNewAccountAsync(
        KeyedName name, Ticket? ticket, RegisterChallengeRequest request, Call call)
    {
        if (Names.ReadOptionalLabel("displayName", request.DisplayName).Failed(out var displayName, out var error)
            || (error = Names.RefuseUnknownCharacters(name, email: null, holder: null)) is not null)
        {
            return error;
        }

        var account = NewAccount.Of(name, displayName);
        var applicant = new Applicant(account, Ticket: ticket);
        // Before the name is looked up: a closed server does not say which names are taken.
        if (applicant.RefuseIfClosed(call) is { } closed)
        {
            return closed;
        }

        if (await users.FindByNameAsync(name.Key) is not null
            && (applicant.ProvedAddress is null || await editor.FindSquatterAsync(name, call) is null))
        {
            return applicant.RefusalOf(WriteResult.UsernameTaken)!;
        }

        if (await reserved.IncludesAsync(name.Key))
        {
            return applicant.RefusalOf(WriteResult.NameReserved)!;
        }

        if (applicant.ProvedAddress is null && name.Key.Contains('@') && await users.FindByEmailAsync(name.Key) is not null)
        {
            return Errors.UsernameTaken;
        }

        var entity = new UserEntity(Bytes.Encode(account.Handle), name.Text, account.DisplayName);
        return maker.Challenge(Purposes.Register, Begin(applicant, request, call), entity, [], request.Hints, call);
    }
}
