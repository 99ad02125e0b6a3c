using PasskeyServer.Contracts;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Domain.Users;
using PasskeyServer.Features.Account;
using PasskeyServer.Features.Registration;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Features.CruxRoutes;

/// <summary>crux-passkey has one pair of routes for two things: making an account, and adding a passkey to one's own.</summary>
internal sealed class CruxRegistrations(
    RegistrationChallenges challenges,
    Registrations newAccounts,
    OwnPasskeys ownPasskeys,
    SessionAuthenticator sessions,
    SensitiveChanges sensitive)
{
    // It only picks the way to finish. Each kind of ceremony is sealed under keys of its own, so a wrong mark opens nothing.
    private const string OwnAccountMark = "own.";

    public async Task<Outcome<CreationChallengeResponse>> BeginAsync(string username, Call call, HttpContext context)
    {
        if (await FreshOwnerAsync(username, call, context) is not { } me)
        {
            return await challenges.BeginAsync(new(username), call);
        }

        return (await ownPasskeys.BeginAsync(me, hints: null, call)).Failed(out var begun, out var error)
            ? error
            : begun with { Ceremony = OwnAccountMark + begun.Ceremony };
    }

    public async Task<ApiError?> FinishAsync(string ceremony, RegistrationCredential credential, Call call, HttpContext context)
    {
        if (!ceremony.StartsWith(OwnAccountMark, StringComparison.Ordinal))
        {
            var signIn = await newAccounts.FinishAsync(new(ceremony, credential, Session: SessionModes.Cookie), call, context);
            return signIn.Failed(out _, out var refusal) ? refusal : null;
        }

        var request = new AddPasskeyRequest(ceremony[OwnAccountMark.Length..], credential);
        return (await sessions.AuthenticateAsync(context.Request, call)).Failed(out var me, out var error)
            || (await ownPasskeys.FinishAsync(me, request, context.Request, me.Making(call))).Failed(out _, out error)
                ? error
                : null;
    }

    private async Task<SignedIn?> FreshOwnerAsync(string username, Call call, HttpContext context) =>
        !Names.ReadUsername(username).Failed(out var name, out _)
        && !(await sessions.AuthenticateAsync(context.Request, call)).Failed(out var me, out _)
        && (me.User.UsernameKey == name.Key || me.User.EmailKey == name.Key)
        && !(await sensitive.AdmitAsync(me, context.Request, call)).Failed(out _, out _)
            ? me
            : null;
}
