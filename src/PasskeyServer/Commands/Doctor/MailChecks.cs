using System.Net;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Mail;
using PasskeyServer.Features.Checkup;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Commands.Doctor;

internal static class MailChecks
{
    /// <param name="database">If the mail is sent, the note of an earlier failure is cleared there.</param>
    public static async Task<Finding> SendAsync(
        EmailAddress recipient, ServerSettings settings, Database? database, CancellationToken cancellation)
    {
        if (settings.Mail is not { } mail)
        {
            return Finding.Fail("No mail can be sent, since smtp_url is not set.", "Set smtp_url and smtp_from.");
        }

        var site = settings.WebAuthn;
        var text = $"Mail from {site.PublicUrl} reaches this address.";
        var letter = new Letter(recipient.Value, site.RpName, $"A test from {site.RpName}", text, WebUtility.HtmlEncode(text), "en");
        using var line = new SmtpLine();
        try
        {
            await line.SendAsync(letter, mail, cancellation);
        }
        catch (Exception fault) when (!cancellation.IsCancellationRequested)
        {
            return Finding.Fail($"The mail through {mail.SmtpUrl.Authority} failed: {fault.Message}", "Check smtp_url and smtp_from.");
        }

        await line.CloseAsync(cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await (database is null ? Task.CompletedTask : new JobFailureStore(database).ClearAsync(BackgroundJob.Mail));
        return Finding.Ok($"{mail.SmtpUrl.Authority} took a mail for {recipient}. See that it arrives, and not as spam.");
    }
}
