using PasskeyServer.Ceremonies;
using PasskeyServer.Contracts;
using PasskeyServer.Http;
using PasskeyServer.Storage;
using PasskeyServer.Users;

namespace PasskeyServer.Registration;

/// <summary>Decides who may begin a registration. A name alone only ever leads to a new account.</summary>
internal sealed class RegistrationChallenges(UserStore users, PasskeyMaker maker)
{
    public async Task<Outcome<CreationChallengeResponse>> BeginAsync(RegisterChallengeRequest request, Call call)
    {
        if (request.EnrollmentToken is not null)
        {
            return Errors.EnrollmentInvalid;
        }

        if (request.Mediation is not null)
        {
            return Errors.Invalid("'mediation' needs an enrollmentToken. Leave it out when registering by username.");
        }

        return Names.ReadUsername(request.Username).Failed(out var name, out var error) ? error : await ForNewAccountAsync(name, request, call);
    }

    private async Task<Outcome<CreationChallengeResponse>> ForNewAccountAsync(KeyedName name, RegisterChallengeRequest request, Call call)
    {
        if (Names.ReadOptionalLabel("displayName", request.DisplayName).Failed(out var displayName, out var error))
        {
            return error;
        }

        var account = new NewAccount(name, displayName, NewUser.Handle());
        var applicant = new Applicant(account);
        // Before the name is looked up: a closed server does not say which names are taken.
        if (applicant.RefuseIfClosed(call) is { } closed)
        {
            return closed;
        }

        if (await users.FindByNameAsync(name.Key) is not null)
        {
            return Errors.UsernameTaken;
        }

        var entity = new UserEntity(Bytes.Encode(account.Handle), name.Text, displayName ?? name.Text);
        return maker.Challenge(Purposes.Register, Ceremony.Begin(call, applicant.ToSubject()), entity, [], request.Hints, call);
    }
}
