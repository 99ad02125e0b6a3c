using System.Text.Json.Serialization;
using PasskeyServer.Contracts;
using PasskeyServer.Core.Auth;

namespace PasskeyServer.Core.Account;

/// <summary>The signed-in person's account. A list is absent until it has been read, which happens when its section is shown.</summary>
/// <param name="CanChangeUsername">False where the username is the verified e-mail address, or only an administrator may change it.</param>
/// <param name="CanChangeEmail">False where the server sends no mail, or the address is a username that is fixed.</param>
/// <param name="CanRemovePasskey">False for an account's last passkey.</param>
/// <param name="OfferRecoveryCodes">True after a sign-up, and after the codes were revoked, until codes are made or declined.</param>
/// <param name="LoadFailure">Why the section's list could not be read; <see cref="AccountIntent.Refresh"/> tries again.</param>
/// <param name="Message">It belongs in the dialog, if one is open.</param>
public sealed record AccountView(
    AccountSection Section,
    bool CanChangeUsername,
    bool CanChangeEmail,
    bool CanRemovePasskey,
    bool OfferRecoveryCodes,
    bool HasMoreActivity,
    IReadOnlyList<Passkey>? Passkeys = null,
    IReadOnlyList<Session>? Sessions = null,
    IReadOnlyList<AuditEvent>? Activity = null,
    Message? LoadFailure = null,
    AccountDialog? Dialog = null,
    AccountProgress? Busy = null,
    Message? Message = null)
{
    /// <summary>Absent unless <see cref="AccountIntent.CountRecoveryCodes"/> has asked for it.</summary>
    public int? RecoveryCodesLeft { get; init; }

    /// <summary>True if they ended with the session or the passkey that had made them.</summary>
    public bool? RecoveryCodesRevoked { get; init; }

    /// <summary>False where only an administrator may change it.</summary>
    public bool CanChangeDisplayName { get; init; } = true;

    public IReadOnlyList<UserApp>? Apps { get; init; }
}

/// <param name="Reauthenticating">Whether the step belongs to the passkey check that a stale session needs first.</param>
/// <param name="TargetId">The passkey, session or app that is being changed.</param>
public sealed record AccountProgress(
    AccountAction Action,
    AttemptStep Step,
    bool Reauthenticating,
    bool CanCancel,
    string? TargetId = null);

[JsonConverter(typeof(CamelCaseEnumConverter<AccountSection>))]
public enum AccountSection
{
    Passkeys,
    Sessions,
    Activity,
    Profile,
    Apps,
}

/// <summary>The changes, each named after its <see cref="AccountIntent"/>.</summary>
[JsonConverter(typeof(CamelCaseEnumConverter<AccountAction>))]
public enum AccountAction
{
    AddPasskey,
    RenamePasskey,
    RemovePasskey,
    RevokeSession,
    ChangeNames,
    ChangeEmail,
    VerifyEmail,
    CreateRecoveryCodes,
    CreateDeviceLink,
    Confirm,
    DeleteAccount,
    WithdrawApp,
}
