using System.Text.Json.Serialization;
using PasskeyServer.Contracts;

namespace PasskeyServer.Core.Account;

/// <summary>What lies over the account's page. The core forgets a secret when its dialog closes.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(Ask), "ask")]
[JsonDerivedType(typeof(Codes), "codes")]
[JsonDerivedType(typeof(DeviceLink), "deviceLink")]
[JsonDerivedType(typeof(Confirmed), "confirmed")]
public abstract record AccountDialog
{
    private AccountDialog()
    {
    }

    /// <summary>The form or the question before a change.</summary>
    /// <param name="Passkey">The passkey to rename or remove.</param>
    public sealed record Ask(AccountAction Action, Passkey? Passkey = null) : AccountDialog
    {
        /// <summary>The address to verify.</summary>
        public string? Email { get; init; }

        /// <summary>The token that verifies it.</summary>
        public string? Token { get; init; }
    }

    /// <summary>New recovery codes, which can be shown only this once.</summary>
    public sealed record Codes(IReadOnlyList<string> RecoveryCodes) : AccountDialog;

    public sealed record DeviceLink(string Url, DateTime ExpiresAt) : AccountDialog;

    /// <param name="Confirmation">A short-lived JWT that binds the user to the SHA-256 hash of the data.</param>
    public sealed record Confirmed(string Confirmation, string? Data = null, PrfOutput? Prf = null) : AccountDialog;
}
