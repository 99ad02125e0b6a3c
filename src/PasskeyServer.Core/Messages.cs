using PasskeyServer.Contracts;

namespace PasskeyServer.Core;

/// <summary>What to tell a person about each way that things go wrong.</summary>
internal static class Messages
{
    public static Message Of(ApiFailure failure) => new(failure.Code switch
    {
        ApiFailure.NoAnswer => MessageKey.NetworkFailed,
        ErrorCodes.Unavailable => MessageKey.ServerUnavailable,
        ErrorCodes.RateLimited => MessageKey.RateLimited,
        ErrorCodes.OriginNotAllowed or ErrorCodes.RpIdMismatch or ErrorCodes.CrossSiteRequest => MessageKey.WrongAddress,
        ErrorCodes.InvalidUsername => MessageKey.NameInvalid,
        ErrorCodes.UsernameTaken => MessageKey.UsernameTaken,
        ErrorCodes.UsernameReserved => MessageKey.UsernameReserved,
        ErrorCodes.RegistrationClosed => MessageKey.RegistrationClosed,
        ErrorCodes.CeremonyExpired or ErrorCodes.CeremonyUsed or ErrorCodes.CeremonyInvalid => MessageKey.CeremonyExpired,
        ErrorCodes.CredentialExists => MessageKey.PasskeyAlreadyRegistered,
        ErrorCodes.CredentialUnknown => MessageKey.PasskeyUnknown,
        ErrorCodes.UserMismatch => MessageKey.PasskeyOfAnotherAccount,
        ErrorCodes.AlgorithmNotAllowed or ErrorCodes.AttestationRejected => MessageKey.PasskeyNotAllowed,
        ErrorCodes.ChallengeMismatch or ErrorCodes.CredentialInvalid or ErrorCodes.SignatureInvalid => MessageKey.PasskeyRefused,
        ErrorCodes.CounterRegressed => MessageKey.PasskeyMayBeCopied,
        ErrorCodes.UserPresenceRequired or ErrorCodes.UserVerificationRequired => MessageKey.VerificationRequired,
        ErrorCodes.TooManyPasskeys => MessageKey.TooManyPasskeys,
        ErrorCodes.AccountDisabled => MessageKey.AccountDisabled,
        ErrorCodes.Unauthenticated => MessageKey.SessionEnded,
        ErrorCodes.EnrollmentInvalid => MessageKey.LinkInvalid,
        ErrorCodes.EmailTaken => MessageKey.EmailTaken,
        ErrorCodes.AccountChanged => MessageKey.AccountChanged,
        ErrorCodes.MailRefused => MessageKey.MailRefused,
        ErrorCodes.MailLimited => MessageKey.MailLimited,
        ErrorCodes.MailUnavailable => MessageKey.MailUnavailable,
        ErrorCodes.MailUnconfirmed => MessageKey.MailUnconfirmed,
        ErrorCodes.LastPasskey => MessageKey.LastPasskey,
        ErrorCodes.ConsoleSessionRequired => MessageKey.ConsoleSessionRequired,
        ErrorCodes.LastAdmin => MessageKey.LastAdmin,
        _ => MessageKey.Unexpected,
    });

    /// <summary>For a request within a session, where a refused token may only be due for renewal.</summary>
    public static Message OfRequest(ApiFailure failure) => failure.EndsSession ? new(MessageKey.Unexpected) : Of(failure);

    public static Message Of(PasskeyError error) => error switch
    {
        PasskeyError.Cancelled => new(MessageKey.PromptCancelled, Tone.Info),
        PasskeyError.AlreadyRegistered => new(MessageKey.PasskeyAlreadyRegistered, Tone.Info),
        PasskeyError.WrongOrigin => new(MessageKey.WrongAddress),
        PasskeyError.Unsupported => new(MessageKey.PasskeysUnsupported),
        _ => new(MessageKey.PromptFailed),
    };

    /// <summary>Adds the right address to a message that says this one is wrong.</summary>
    public static Message? WithAddress(this Message? message, ServerInfo? info) =>
        message?.Key is MessageKey.WrongAddress or MessageKey.OpenedByIpAddress or MessageKey.OpenedWithoutHttps
            ? message with { Argument = info?.PublicUrl }
            : message;

    public static Message OfName(TextFault fault) => new(fault switch
    {
        TextFault.Empty => MessageKey.NameRequired,
        TextFault.TooLong => MessageKey.NameTooLong,
        _ => MessageKey.NameInvalid,
    });
}
