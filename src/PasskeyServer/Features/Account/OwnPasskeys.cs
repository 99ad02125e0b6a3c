using PasskeyServer.Contracts;
using PasskeyServer.Domain.Ceremonies;
using PasskeyServer.Domain.Mail;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Domain.Users;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Account;

/// <summary>Adds a passkey for a signed-in user. The caller has made sure that the session was fresh at the beginning.</summary>
internal sealed class OwnPasskeys(RegistrationStore store, PasskeyMaker maker, SensitiveChanges sensitive, Outbox outbox)
{
    public Task<Outcome<CreationChallengeResponse>> BeginAsync(SignedIn me, IReadOnlyList<string>? hints, Call call) =>
        maker.ChallengeAsync(Purposes.AddPasskey, Ceremony.Begin(call, me.Session.Id.ToByteArray()), me.User, hints, call);

    public async Task<Outcome<Passkey>> FinishAsync(SignedIn me, AddPasskeyRequest request, HttpRequest http, Call call)
    {
        if (maker.Open(Purposes.AddPasskey, request.Ceremony, call).Failed(out var ceremony, out var error)
            || (error = me.RefuseIfOthers(ceremony)) is not null
            || (await sensitive.AdmitBegunAsync(me, http, call)).Failed(out var admitted, out error)
            || (await maker.VerifyAsync(request.Credential, request.Name, ceremony, me.User, isNew: false, call))
                .Failed(out var made, out error))
        {
            return error;
        }

        var passkey = made.Passkey;
        var record = call.Event(EventTypes.PasskeyAdded, me.User.Id, passkey.Id, passkey.Name);
        var result = await store.CommitAsync(admitted.Authority, new NewPasskey(ceremony.Spent, passkey, made.IsDecoy, [record]));
        if (result.ToError() is { } refusal)
        {
            return refusal;
        }

        outbox.Notify(me.User.Email, call, to => Letters.PasskeyAdded(to, me.User, passkey, through: null, call));
        return passkey.ToWire();
    }
}
