using System.Text.Json.Serialization;

namespace PasskeyServer.Core.Account;

/// <summary>Anything that the account app handles. Only an <see cref="AccountIntent"/> can be made outside the core.</summary>
public abstract record AccountEvent
{
    private protected AccountEvent()
    {
    }
}

/// <summary>
/// The events that a shell sends about the signed-in person's account. One change runs at a time.
/// A change that needs a fresh session asks for a passkey, and then carries on by itself.
/// </summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(ShowSection), "showSection")]
[JsonDerivedType(typeof(Refresh), "refresh")]
[JsonDerivedType(typeof(ShowMoreActivity), "showMoreActivity")]
[JsonDerivedType(typeof(OpenDialog), "openDialog")]
[JsonDerivedType(typeof(CloseDialog), "closeDialog")]
[JsonDerivedType(typeof(DeclineRecoveryCodes), "declineRecoveryCodes")]
[JsonDerivedType(typeof(CancelChange), "cancelChange")]
[JsonDerivedType(typeof(AddPasskey), "addPasskey")]
[JsonDerivedType(typeof(RenamePasskey), "renamePasskey")]
[JsonDerivedType(typeof(RemovePasskey), "removePasskey")]
[JsonDerivedType(typeof(RevokeSession), "revokeSession")]
[JsonDerivedType(typeof(ChangeNames), "changeNames")]
[JsonDerivedType(typeof(ChangeEmail), "changeEmail")]
[JsonDerivedType(typeof(VerifyEmail), "verifyEmail")]
[JsonDerivedType(typeof(CreateRecoveryCodes), "createRecoveryCodes")]
[JsonDerivedType(typeof(CreateDeviceLink), "createDeviceLink")]
[JsonDerivedType(typeof(Confirm), "confirm")]
[JsonDerivedType(typeof(DeleteAccount), "deleteAccount")]
[JsonDerivedType(typeof(WithdrawApp), "withdrawApp")]
[JsonDerivedType(typeof(CountRecoveryCodes), "countRecoveryCodes")]
public abstract record AccountIntent : AccountEvent
{
    private AccountIntent()
    {
    }

    public sealed record ShowSection(AccountSection Section) : AccountIntent;

    /// <summary>Reads the section's list again. Send it when the app wakes.</summary>
    public sealed record Refresh : AccountIntent;

    public sealed record ShowMoreActivity : AccountIntent;

    /// <summary>Opens the form or the question that comes before a change. A shell with dialogs of its own can do without.</summary>
    /// <param name="PasskeyId">The passkey to rename or remove.</param>
    public sealed record OpenDialog(AccountAction Action, string? PasskeyId = null) : AccountIntent;

    /// <summary>Also gives up the change under way, where that is still possible.</summary>
    public sealed record CloseDialog : AccountIntent;

    public sealed record DeclineRecoveryCodes : AccountIntent;

    /// <summary>Gives up the change under way, if it is waiting for a passkey.</summary>
    public sealed record CancelChange : AccountIntent;

    /// <param name="Hints">In order of preference: <c>client-device</c>, <c>security-key</c>, <c>hybrid</c>.</param>
    public sealed record AddPasskey(IReadOnlyList<string>? Hints = null) : AccountIntent;

    public sealed record RenamePasskey(string Id, string Name) : AccountIntent;

    public sealed record RemovePasskey(string Id) : AccountIntent;

    public sealed record RevokeSession(string Id) : AccountIntent;

    /// <summary>Takes back what an app was allowed, and ends its tokens.</summary>
    public sealed record WithdrawApp(string Id) : AccountIntent;

    /// <summary>A name that is absent or unchanged stays as it is.</summary>
    public sealed record ChangeNames(string? Username = null, string? DisplayName = null) : AccountIntent;

    /// <summary>Has a link mailed to the address. The account gets the address when that link is opened.</summary>
    public sealed record ChangeEmail(string Email) : AccountIntent;

    /// <summary>Takes the token of such a link. If nobody is signed in, it waits until somebody is.</summary>
    public sealed record VerifyEmail(string Token) : AccountIntent
    {
        /// <summary>Verifies nothing yet, and opens a question that shows the address. Send the token again once it is answered.</summary>
        public bool? AskFirst { get; init; }
    }

    /// <summary>From now until the session ends, has the number of unused recovery codes read with the passkeys.</summary>
    public sealed record CountRecoveryCodes : AccountIntent;

    /// <summary>Makes ten codes, which replace any earlier ones.</summary>
    public sealed record CreateRecoveryCodes : AccountIntent;

    /// <summary>Makes a link with which another device adds its passkey.</summary>
    public sealed record CreateDeviceLink : AccountIntent;

    /// <summary>Asks for a passkey, and gets the server's signed word that this person confirmed <paramref name="Data"/>.</summary>
    /// <param name="Prf">Also asks for PRF secrets, which is how a restored session gets them.</param>
    public sealed record Confirm(string? Data = null, PrfInput? Prf = null) : AccountIntent;

    public sealed record DeleteAccount : AccountIntent;
}
