using MimeKit;
using MimeKit.Utils;

namespace PasskeyServer.Domain.Mail;

/// <param name="Sender">The operator's name, for a sender's address that comes with none.</param>
internal sealed record Letter(string To, string Sender, string Subject, string Text, string Html, string Language)
{
    public MimeMessage ToMessage(string from)
    {
        var sender = SenderOf(from);
        var message = new MimeMessage
        {
            From = { string.IsNullOrEmpty(sender.Name) ? new MailboxAddress(Sender, sender.Address) : sender },
            To = { new MailboxAddress("", To) },
            Subject = Subject,
            MessageId = MimeUtils.GenerateMessageId(sender.Domain),
            Headers = { { "Auto-Submitted", "auto-generated" } },
            Body = new BodyBuilder { TextBody = Text, HtmlBody = Html }.ToMessageBody(),
        };
        message.Body.Headers.Add(HeaderId.ContentLanguage, Language);

        // Relays break long lines, and some refuse bytes above 127.
        message.Prepare(EncodingConstraint.SevenBit);
        return message;
    }

    // The start accepts names with a colon or no brackets, which are not a mailbox to MimeKit.
    private static MailboxAddress SenderOf(string text)
    {
        var accepted = new System.Net.Mail.MailAddress(text);
        return MailboxAddress.TryParse(text, out var sender) && sender.Address == accepted.Address
            ? sender
            : new MailboxAddress(accepted.DisplayName, accepted.Address);
    }
}
