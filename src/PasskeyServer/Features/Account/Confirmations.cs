using System.Security.Cryptography;
using System.Text;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Ceremonies;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Account;

/// <summary>A passkey check inside a session. It makes the session fresh, and can vouch for one transaction.</summary>
internal sealed class Confirmations(Database database, SessionStore sessions, PasskeyCheck check, SignedTokens tokens, HomeCookie home)
{
    private const int DataHashAt = 16;

    public async Task<Outcome<RequestChallengeResponse>> BeginAsync(SignedIn me, string? data, Call call)
    {
        byte[] dataHash = data is null ? [] : SHA256.HashData(Encoding.UTF8.GetBytes(data));
        var ceremony = Ceremony.Begin(call, [.. me.Session.Id.ToByteArray(), .. dataHash]);
        return check.Challenge(
            Purposes.Confirm, ceremony, await database.SignIns.ListDescriptorsAsync(me.User.UsernameKey), hints: null, call);
    }

    public async Task<Outcome<ConfirmResponse>> FinishAsync(SignedIn me, ConfirmVerifyRequest request, Call call, HttpResponse response)
    {
        if (check.Open(Purposes.Confirm, request.Ceremony, call).Failed(out var ceremony, out var error)
            || (error = me.RefuseIfOthers(ceremony)) is not null)
        {
            return error;
        }

        var outcome = await check.CheckAsync(request.Credential, ceremony, user => user.Id == me.User.Id, EventTypes.Confirmed, call);
        if (outcome.Failed(out var used, out error))
        {
            return error;
        }

        if (await check.ConcludeAsync(await sessions.ConfirmAsync(used.Use, me.Session, used.Proof), used, call) is { } refusal)
        {
            return refusal;
        }

        home.Set(response, me.Session, used.Origin, call);
        return new ConfirmResponse(tokens.Confirmation(me, used.Proof, ceremony.Spent.Id, ceremony.Subject[DataHashAt..], call));
    }
}
