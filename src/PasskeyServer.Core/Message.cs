using System.Text.Json.Serialization;

namespace PasskeyServer.Core;

/// <summary>Something to tell the person. The shell does the wording.</summary>
/// <param name="Argument">Text that the wording refers to, such as an address.</param>
public sealed record Message(MessageKey Key, Tone Tone = Tone.Error, string? Argument = null);

[JsonConverter(typeof(CamelCaseEnumConverter<Tone>))]
public enum Tone
{
    Error,
    Info,
    Success,
}

/// <summary>Later versions may add members; a shell words one it does not know like <see cref="Unexpected"/>.</summary>
[JsonConverter(typeof(CamelCaseEnumConverter<MessageKey>))]
public enum MessageKey
{
    Unexpected,
    NetworkFailed,
    ServerUnavailable,
    RateLimited,

    /// <summary>Like the next two, it has the right address as its argument.</summary>
    WrongAddress,
    OpenedByIpAddress,
    OpenedWithoutHttps,

    NameRequired,
    NameTooLong,
    NameInvalid,
    UsernameTaken,
    RegistrationClosed,
    RegistrationUnconfirmed,

    PromptCancelled,
    PromptFailed,
    PasskeysUnsupported,
    CeremonyExpired,
    PasskeyAlreadyRegistered,
    PasskeyUnknown,
    PasskeyOfAnotherAccount,
    PasskeyNotAllowed,
    PasskeyRefused,
    PasskeyMayBeCopied,
    VerificationRequired,
    TooManyPasskeys,

    AccountDisabled,
    SessionEnded,
    SignedOut,

    CodeRequired,
    CodeInvalid,
    LinkInvalid,
    EmailInvalid,
    EmailTaken,
    SignInToVerifyEmail,

    /// <summary>It has the address as its argument.</summary>
    VerificationMailSent,
    EmailVerified,

    Recovered,
    PasskeyAdded,
    PasskeyRenamed,
    PasskeyRemoved,
    LastPasskey,
    SessionRevoked,
    NamesChanged,
    AlreadyGone,
    AccountDeleted,
    AppWithdrawn,
    ConsoleSessionRequired,
    LastAdmin,
    AccountChanged,
    OldCodesMayWork,
    CodesReplaced,
    MailRefused,
    MailLimited,
    MailUnavailable,
    MailUnconfirmed,
    UsernameReserved,
}
