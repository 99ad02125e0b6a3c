namespace PasskeyServer.Storage;

/// <summary>How a write ended. Anything but <see cref="Done"/> means that it changed nothing.</summary>
internal enum WriteResult
{
    Done,
    NotFound,
    CeremonyUsed,
    UsernameTaken,
    NameHeldByAnother,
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

    /// <summary>Only for <see cref="SchemaGuard"/>, which turns it into an exception.</summary>
    NewerSchema,

    /// <summary>Another device is showing the code that was drawn.</summary>
    UserCodeTaken,

    /// <summary>Another write made or deleted the group meanwhile.</summary>
    GroupChanged,
}
