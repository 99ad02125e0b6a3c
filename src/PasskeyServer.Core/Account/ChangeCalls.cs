using PasskeyServer.Contracts;
using static PasskeyServer.Core.Account.AccountIntent;

namespace PasskeyServer.Core.Account;

/// <summary>The requests behind each change.</summary>
internal static class ChangeCalls
{
    public static Command<AccountEvent> Make(AccountModel model, AccountIntent intent)
    {
        var server = model.Server;
        return intent switch
        {
            AddPasskey(var hints) => Report(
                server.Post<CreationChallengeResponse>("/v1/me/passkeys/challenge", new AddPasskeyChallengeRequest(hints)),
                challenge => new CreationOffered(challenge)),
            RenamePasskey(var id, var name) => Report(server.Patch<NoContent>(Path("passkeys", id), new RenamePasskeyRequest(name.Trim()))),
            RemovePasskey(var id) => Report(server.Delete(Path("passkeys", id))),
            RevokeSession(var id) => Report(server.Delete(Path("sessions", id))),
            WithdrawApp(var id) => Report(server.Delete(Path("apps", id))),
            ChangeNames names => Report(server.Patch<User>("/v1/me", Differences(names, model.Connection?.User))),
            ChangeEmail(var email) => Report(server.Post<NoContent>("/v1/me/email", new EmailRequest(email.Trim()))),
            VerifyEmail(var token) { AskFirst: true } =>
                Report(server.Post<EmailPreview>("/v1/me/email/preview", new VerifyEmailRequest(token))),
            VerifyEmail(var token) => Report(server.Post<User>("/v1/me/email/verify", new VerifyEmailRequest(token))),
            CreateRecoveryCodes => Report(server.Post<RecoveryCodes>("/v1/me/recovery-codes", new RecoveryCodesRequest(Pending: true))),
            CreateDeviceLink => Report(server.Post<Enrollment>("/v1/me/enrollments")),
            Confirm(var data, _) => Check(server, data),

            // The password manager is told by the user handle, which cannot be read once the account is gone.
            DeleteAccount => Report(server.Get<SignalData>("/v1/me/signals").AndThen(data => server.Delete("/v1/me").MapValue(_ => data))),
            _ => throw new ArgumentException($"{intent.GetType().Name} is not a change.", nameof(intent)),
        };
    }

    public static Command<AccountEvent> StorePasskey(Server server, CreationChallengeResponse offer, EffectOutput.PasskeyCreated created) =>
        Report(server.Post<Passkey>("/v1/me/passkeys/verify", new AddPasskeyRequest(offer.Ceremony, created.Credential)));

    /// <summary>Begins a passkey check, whose success also makes the session fresh.</summary>
    public static Command<AccountEvent> Check(Server server, string? data = null) => Report(
        server.Post<RequestChallengeResponse>("/v1/me/confirm/challenge", new ConfirmChallengeRequest(data)),
        challenge => new CheckOffered(challenge));

    public static Command<AccountEvent> JudgeCheck(Server server, RequestChallengeResponse offer, EffectOutput.PasskeyAsserted asserted) =>
        server.Post<ConfirmResponse>("/v1/me/confirm/verify", new ConfirmVerifyRequest(offer.Ceremony, asserted.Credential))
            .Map<AccountEvent>(result => new CheckJudged(asserted, result));

    // Sending the username unchanged would ask for a passkey to no purpose.
    private static UpdateMeRequest Differences(ChangeNames names, User? user) =>
        new(IfChanged(names.Username, user?.Username), IfChanged(names.DisplayName, user?.DisplayName));

    private static string? IfChanged(string? typed, string? current) => typed?.Trim() == current ? null : typed?.Trim();

    private static string Path(string list, string id) => $"/v1/me/{list}/{Uri.EscapeDataString(id)}";

    private static Command<AccountEvent> Report<T>(Command<ApiResult<T>> call, Func<T, AccountEvent>? next = null)
        where T : class =>
        call.Map(result => result.Value is { } value ? next?.Invoke(value) ?? new ChangeMade(value) : new ChangeFailed(result.Failure!));
}
