using MailKit.Net.Smtp;
using MimeKit;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Mail;

/// <summary>Why a mail was not sent.</summary>
/// <param name="Cause">For the operator. It does not quote the mail server's reply to a message, which may name the recipient.</param>
internal sealed record MailFailure(string Cause)
{
    /// <summary>Trying again cannot fix it.</summary>
    public bool IsPermanent { get; init; }

    /// <summary>The mail server works, and refuses this recipient or this message for good.</summary>
    public bool IsRefusal { get; init; }

    /// <summary>No answer to the message came, so the mail server may have taken it after all.</summary>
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
        _ => new($"{fault.Message.ReplaceLineEndings(" ").TrimEnd('.', ' ')}.") { MayHaveBeenSent = fault is UnconfirmedMailException },
    };

    /// <summary>Keeps it for the operator, unless it is a refusal: anyone can cause one with a mistyped address.</summary>
    public Task NoteAsync(JobFailureStore failures, DateTime now) =>
        IsRefusal ? Task.CompletedTask : failures.RecordAsync(BackgroundJob.Mail, now, Cause);

    private static string SubjectOf(SmtpErrorCode code) => code switch
    {
        SmtpErrorCode.SenderNotAccepted => " to the sender in smtp_from",
        SmtpErrorCode.RecipientNotAccepted => " to the recipient",
        SmtpErrorCode.MessageNotAccepted => " to the message",
        _ => "",
    };
}
