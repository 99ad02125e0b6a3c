namespace PasskeyServer.Storage;

/// <summary>How a write ended. Anything but <see cref="Done"/> means that it changed nothing.</summary>
internal enum WriteResult
{
    Done,
    NotFound,
    CeremonyUsed,
    UsernameTaken,
    NameHeldByAnother,
    AddressHeldByAnother,
    NameReserved,
    EmailTaken,
    ExternalIdTaken,
    ShareUsedUp,
    CredentialExists,
    CredentialUnknown,
    CounterRegressed,
    EnrollmentInvalid,
    AccountDisabled,
    SessionEnded,
    LastPasskey,
    LastAdmin,
    NotAdmin,
    TooManyPasskeys,
    TooManyGroups,
    TooManySecrets,

    /// <summary>It would take a way in away, and the request has only the cookie that other hosts see too.</summary>
    AwayFromHome,

    /// <summary>Only for <see cref="SchemaGuard"/>, which turns it into an exception.</summary>
    NewerSchema,

    /// <summary>Another device is showing the code that was drawn.</summary>
    UserCodeTaken,

    /// <summary>Another write made or deleted the group meanwhile.</summary>
    GroupChanged,
}
