using System.Globalization;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Branding;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Mail;

/// <summary>
/// What each mail says. It has no user's words in a header, and none at all if its address is unproved. A notice is in the account's
/// own language, never the request's: whoever caused it could otherwise choose one that the owner cannot read.
/// </summary>
internal static class Letters
{
    /// <param name="languages">The account's, where there is one and a stranger may have asked.</param>
    public static Letter Link(EnrollmentKind kind, string to, string url, TimeSpan lifetime, string? languages, Call call)
    {
        var (subject, lead, action) = kind switch
        {
            EnrollmentKind.SignUpMail => ("mail.signUp.subject", "mail.signUp.lead", "enroll.submit"),
            EnrollmentKind.RecoveryMail => ("mail.recovery.subject", "mail.recovery.lead", "recovery.submit"),
            _ => ("mail.verify.subject", "mail.verify.lead", "verify.submit"),
        };
        var words = Catalogs.Of(call.Settings).For(languages, call.Languages);
        return new LetterDraft(words, call.Settings)
            .Paragraph(words.T(lead))
            .Link(words.T(action), url)
            .Paragraph(words.T("mail.link.lifetime", lifetime.TotalMinutes), words.T("mail.link.ignore"))
            .Finish(to, subject);
    }

    /// <summary>A new account has no language yet, and is likely to share the administrator's.</summary>
    public static Letter Invitation(AdminEnrollment invitation, string? languages, Call call)
    {
        var (_, url, expiresAt, user, _) = invitation;
        var words = Catalogs.Of(call.Settings).For(languages, call.Languages);
        return new LetterDraft(words, call.Settings)
            .Paragraph(words.T("mail.invitation.lead", user.Username))
            .Link(words.T("enroll.submit"), url)
            .Paragraph(words.T("mail.invitation.lifetime", Minute(expiresAt)))
            .Finish(user.Email!, "mail.invitation.subject");
    }

    public static Letter PasskeyAdded(string to, UserRow user, PasskeyRow passkey, EnrollmentKind? through, Call call)
    {
        var (subject, lead) = through switch
        {
            EnrollmentKind.RecoveryCode => ("mail.recovered.subject", "mail.recovered.byCode"),
            EnrollmentKind.RecoveryMail => ("mail.recovered.subject", "mail.recovered.byLink"),
            _ => ("mail.passkey.subject", "mail.passkey.lead"),
        };
        var words = Catalogs.Of(call.Settings).For(user.Languages);
        return new LetterDraft(words, call.Settings)
            .Paragraph(words.T(lead, user.Username))
            .Paragraph([words.T("mail.passkey.name", passkey.Name), .. WhenAndWhere(words, call)])
            .Paragraph(words.T("mail.passkey.advice"))
            .Link(words.T("signIn.submit"), call.Settings.WebAuthn.PublicUrl)
            .Finish(to, subject);
    }

    /// <param name="languages">The account's before the change, which may have set others.</param>
    public static Letter AddressChanged(string to, string? languages, UserRow user, Call call)
    {
        var words = Catalogs.Of(call.Settings).For(languages);
        return new LetterDraft(words, call.Settings)
            .Paragraph(words.T("mail.address.lead", user.Username))
            .Paragraph(WhenAndWhere(words, call))
            .Paragraph(words.T("mail.address.advice"))
            .Link(words.T("signIn.submit"), call.Settings.WebAuthn.PublicUrl)
            .Finish(to, "mail.address.subject");
    }

    private static string Minute(DateTime time) => time.ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);

    private static string[] WhenAndWhere(Catalog words, Call call) =>
    [
        words.T("mail.time", Minute(call.Now)),
        call.Actor == Actors.Admin ? words.T("mail.byAdmin") : words.T("mail.from", call.Address),
    ];
}
