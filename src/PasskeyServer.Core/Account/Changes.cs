using PasskeyServer.Contracts;
using PasskeyServer.Core.Auth;
using static PasskeyServer.Core.Account.AccountIntent;

namespace PasskeyServer.Core.Account;

/// <summary>What is particular to each change: its input's rules, and what follows its success.</summary>
internal static class Changes
{
    /// <returns>Null for an intent that changes nothing on the server.</returns>
    public static Change? Of(AccountIntent intent) => intent switch
    {
        AddPasskey => new(intent, AccountAction.AddPasskey),
        RenamePasskey(var id, _) => new(intent, AccountAction.RenamePasskey, id),
        RemovePasskey(var id) => new(intent, AccountAction.RemovePasskey, id),
        RevokeSession(var id) => new(intent, AccountAction.RevokeSession, id),
        WithdrawApp(var id) => new(intent, AccountAction.WithdrawApp, id),
        ChangeNames => new(intent, AccountAction.ChangeNames),
        ChangeEmail => new(intent, AccountAction.ChangeEmail),
        VerifyEmail => new(intent, AccountAction.VerifyEmail),
        CreateRecoveryCodes => new(intent, AccountAction.CreateRecoveryCodes),
        CreateDeviceLink => new(intent, AccountAction.CreateDeviceLink),
        Confirm => new(intent, AccountAction.Confirm),
        DeleteAccount => new(intent, AccountAction.DeleteAccount),
        _ => null,
    };

    public static Message? Fault(AccountIntent intent) => intent switch
    {
        // As a path segment, ".." would turn the removal of a passkey into DELETE /v1/me.
        _ when Of(intent)?.TargetId is "" or "." or ".." => new Message(MessageKey.AlreadyGone, Tone.Info),
        RenamePasskey(_, var name) when !Label.TryParse(name, out _, out var fault) => Messages.OfName(fault),
        ChangeNames({ } username, _) when !Username.TryParse(username, out _, out var fault) => Messages.OfName(fault),
        ChangeNames(_, { } displayName) when !Label.TryParse(displayName, out _, out var fault) => Messages.OfName(fault),
        ChangeEmail(var email) when !EmailAddress.TryParse(email, out _, out _) => new Message(MessageKey.EmailInvalid),
        _ => null,
    };

    public static AccountStep Finish(AccountModel model, AccountIntent intent, object answer) => (intent, answer) switch
    {
        (AddPasskey, _) => Done(model, MessageKey.PasskeyAdded, ListFlow.Read(model)),
        (RenamePasskey, _) => Done(model, MessageKey.PasskeyRenamed, ListFlow.Read(model)),
        (RemovePasskey, _) => Done(model, MessageKey.PasskeyRemoved, ListFlow.Read(model), ConnectionFlow.Signal(model)),
        (RevokeSession, _) => Done(model, MessageKey.SessionRevoked, ListFlow.Read(model), CodesFlow.Count(model)),
        (WithdrawApp, _) => Done(model, MessageKey.AppWithdrawn, ListFlow.Read(model)),
        (ChangeNames, User user) => Done(model, MessageKey.NamesChanged, Tell(new UserChanged(user)), ConnectionFlow.Signal(model)),
        (ChangeEmail(var email), _) => ChangeFlow.Stop(model, new Message(MessageKey.VerificationMailSent, Tone.Info, email.Trim())),
        (VerifyEmail(var token), EmailPreview(var email)) =>
            Show(model, new AccountDialog.Ask(AccountAction.VerifyEmail) { Email = email, Token = token }),

        // Where people sign up by e-mail, the username changes with the address.
        (VerifyEmail, User user) => Done(
            model with { Section = AccountSection.Profile },
            MessageKey.EmailVerified,
            Tell(new UserChanged(user)),
            ConnectionFlow.Signal(model)),

        (_, RecoveryCodes codes) => CodesFlow.Show(model, codes),
        (_, Enrollment link) => Show(model, new AccountDialog.DeviceLink(link.Url, link.ExpiresAt)),
        (DeleteAccount, SignalData account) => ChangeFlow.Stop(
            model,
            message: null,
            Command.Notify<AccountEvent>(new Effect.SignalAccount(account with { AllAcceptedCredentialIds = [] })),
            Tell(new UserDeleted())),
        _ => throw new InvalidOperationException($"{answer.GetType().Name} is not an answer to {intent.GetType().Name}."),
    };

    private static AccountStep Done(AccountModel model, MessageKey key, params Command<AccountEvent>[] next) =>
        ChangeFlow.Stop(model, new Message(key, Tone.Success), next);

    private static AccountStep Show(AccountModel model, AccountDialog dialog) => ChangeFlow.Stop(model with { Dialog = dialog }, null);

    private static Command<AccountEvent> Tell(AuthEvent e) => Command.Of<AccountEvent>(new TellAuth(e));
}
