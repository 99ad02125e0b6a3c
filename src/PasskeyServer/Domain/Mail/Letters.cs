using System.Globalization;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Mail;

internal sealed record Letter(string To, string Subject, string Text);

/// <summary>
/// Every mail's wording. It is plain text, with no user's words in a header, and none at all in mail to an unproved address.
/// </summary>
internal static class Letters
{
    public static Letter Link(EnrollmentKind kind, string to, string url, TimeSpan lifetime, Call call)
    {
        var site = call.Settings.WebAuthn.RpName;
        var (subject, purpose) = kind switch
        {
            EnrollmentKind.SignUpMail => ($"Finish signing up to {site}", "make your account and its first passkey"),
            EnrollmentKind.RecoveryMail => ($"Get back into your {site} account", "make a new passkey for your account"),
            _ => ($"Verify your address for {site}", "add this address to your account"),
        };
        return new Letter(to, subject, $"""
            Open this link to {purpose}:

            {url}

            It works once, for {lifetime.TotalMinutes} minutes. Do not pass it on.
            If you did not ask for it, you can ignore this message.
            """);
    }

    public static Letter PasskeyAdded(string to, UserRow user, PasskeyRow passkey, EnrollmentKind? through, Call call)
    {
        var site = call.Settings.WebAuthn.RpName;
        var (subject, means) = through switch
        {
            EnrollmentKind.RecoveryCode => ($"Your {site} account was recovered", ", with one of its recovery codes"),
            EnrollmentKind.RecoveryMail => ($"Your {site} account was recovered", ", through a link mailed to this address"),
            _ => ($"A passkey was added to your {site} account", ""),
        };
        return new Letter(to, subject, $"""
            A passkey was added to the account "{user.Username}"{means}.

            Name: {passkey.Name}
            {WhenAndWhere(call)}

            If this was not you, sign in at {call.Settings.WebAuthn.PublicUrl} now. Remove that passkey, end the other
            sessions, make new recovery codes, and check the account's e-mail address.
            """);
    }

    public static Letter AddressChanged(string to, UserRow user, Call call) =>
        new(to, $"The address of your {call.Settings.WebAuthn.RpName} account was changed", $"""
            The account "{user.Username}" has a new e-mail address, and this one can no longer recover it.

            {WhenAndWhere(call)}

            If this was not you, sign in at {call.Settings.WebAuthn.PublicUrl} now, and check the account's address, passkeys
            and sessions.
            """);

    private static string WhenAndWhere(Call call) =>
        string.Create(CultureInfo.InvariantCulture, $"Time: {call.Now:yyyy-MM-dd HH:mm} UTC\n")
        + (call.Actor == Actors.Admin ? "By: an administrator" : $"From: {call.Address}");
}
