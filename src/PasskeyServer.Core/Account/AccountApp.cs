using PasskeyServer.Core.Auth;

namespace PasskeyServer.Core.Account;

/// <summary>Self-service for whoever is signed in. <see cref="RootApp"/> joins it to the auth app.</summary>
internal sealed class AccountApp : IApp<AccountEvent, AccountModel, AccountView?>
{
    public static AccountApp Instance { get; } = new();

    public AccountModel Initial => new();

    public AccountStep Update(AccountEvent e, AccountModel model) =>
        ConnectionFlow.Update(e, model)
        ?? (model.Connection is null
            ? null
            : ListFlow.Update(e, model) ?? CodesFlow.Update(e, model) ?? DialogFlow.Update(e, model) ?? ChangeFlow.Update(e, model))
        ?? (model, Command<AccountEvent>.None);

    public AccountView? View(AccountModel model) => model.Connection is not { } connection ? null : new AccountView(
        model.Section,
        CanChangeUsername: connection.Registration != RegistrationMode.Email && connection.Info.EditableNames is null,
        CanChangeEmail: connection.Info.Mail
            && (connection.Registration != RegistrationMode.Email || connection.Info.EditableNames != "none"),
        CanRemovePasskey: model.Passkeys?.Count > 1,
        OfferRecoveryCodes: !model.CodesSettled && (model.CodesRevoked || IsNewAccount(model, connection)),
        HasMoreActivity: model.Activity?.NextCursor is not null,
        model.Passkeys,
        model.Sessions,
        model.Activity?.Items,
        model.LoadFailure,
        model.Dialog,
        model.Change is { } change ? Progress(change) : null,
        model.Message.WithAddress(connection.Info))
    {
        RecoveryCodesLeft = model.CodesLeft,
        RecoveryCodesRevoked = model.CodesRevoked ? true : null,
        CanChangeDisplayName = connection.Info.EditableNames != "none",
        Apps = model.Apps,
    };

    // A link that gave an account its only passkey was an invitation or a sign-up, not a recovery or a further device.
    private static bool IsNewAccount(AccountModel model, Connection connection) =>
        connection.By == AuthAction.Register || (connection.By == AuthAction.Enroll && model.Passkeys?.Count == 1);

    private static AccountProgress Progress(Change change) =>
        new(change.Action, change.Step, change.Reauthentication == Reauthentication.UnderWay, change.CanCancel, change.TargetId);
}
