using MailKit.Net.Smtp;
using MimeKit;

namespace PasskeyServer.Domain.Mail;

/// <summary>Why a mail was not sent.</summary>
/// <param name="Cause">For the operator. It does not quote the mail server's reply to a message, which may name the recipient.</param>
internal sealed record MailFailure(string Cause)
{
    /// <summary>Trying again cannot fix it.</summary>
    public bool IsPermanent { get; init; }

    /// <summary>The mail server works, and refuses this recipient or this message for good.</summary>
    public bool IsRefusal { get; init; }

    /// <summary>The time ran out, so the mail server may have taken it after all.</summary>
    public bool MayHaveBeenSent { get; init; }

    public static MailFailure Of(Exception fault) => fault switch
    {
        SmtpCommandException reply => new($"The mail server answered {(int)reply.StatusCode}{SubjectOf(reply.ErrorCode)}.")
        {
            IsPermanent = (int)reply.StatusCode >= 500,
            IsRefusal = (int)reply.StatusCode >= 500
                && reply.ErrorCode is SmtpErrorCode.RecipientNotAccepted or SmtpErrorCode.MessageNotAccepted,
        },
        ParseException => new("The address cannot be written in a mail.") { IsPermanent = true, IsRefusal = true },
        _ => new($"{fault.Message.ReplaceLineEndings(" ").TrimEnd('.', ' ')}."),
    };

    private static string SubjectOf(SmtpErrorCode code) => code switch
    {
        SmtpErrorCode.SenderNotAccepted => " to the sender in smtp_from",
        SmtpErrorCode.RecipientNotAccepted => " to the recipient",
        SmtpErrorCode.MessageNotAccepted => " to the message",
        _ => "",
    };
}
