using PasskeyServer.Account;
using PasskeyServer.Contracts;
using PasskeyServer.Http;
using PasskeyServer.Registration;
using PasskeyServer.Sessions;
using PasskeyServer.Users;

namespace PasskeyServer.CruxRoutes;

/// <summary>crux-passkey has one pair of routes for two things: making an account, and adding a passkey to one's own.</summary>
internal sealed record CruxRegistrations(
    RegistrationChallenges Challenges,
    Registrations NewAccounts,
    OwnPasskeys OwnPasskeys,
    SessionAuthenticator Sessions,
    Call Call,
    HttpContext Context)
{
    // It only picks the way to finish. Each kind of ceremony is sealed under keys of its own, so a wrong mark opens nothing.
    private const string OwnAccountMark = "own.";

    public async Task<Outcome<CreationChallengeResponse>> BeginAsync(string username)
    {
        if (await FreshOwnerAsync(username) is not { } me)
        {
            return await Challenges.BeginAsync(new(username), Call);
        }

        return (await OwnPasskeys.BeginAsync(me, hints: null, Call)).Failed(out var begun, out var error)
            ? error
            : begun with { Ceremony = OwnAccountMark + begun.Ceremony };
    }

    public async Task<ApiError?> FinishAsync(string ceremony, RegistrationCredential credential)
    {
        if (!ceremony.StartsWith(OwnAccountMark, StringComparison.Ordinal))
        {
            var signIn = await NewAccounts.FinishAsync(new(ceremony, credential, Session: SessionModes.Cookie), Call, Context);
            return signIn.Failed(out _, out var refusal) ? refusal : null;
        }

        var request = new AddPasskeyRequest(ceremony[OwnAccountMark.Length..], credential);
        return (await Sessions.AuthenticateAsync(Context.Request, Call)).Failed(out var me, out var error)
            || (await OwnPasskeys.FinishAsync(me, request, Call with { Actor = Actors.User })).Failed(out _, out error)
                ? error
                : null;
    }

    private async Task<SignedIn?> FreshOwnerAsync(string username) =>
        !Names.ReadUsername(username).Failed(out var name, out _)
        && !(await Sessions.AuthenticateAsync(Context.Request, Call)).Failed(out var me, out _)
        && me.User.UsernameKey == name.Key
        && me.RefuseIfStale(Call) is null
            ? me
            : null;
}
