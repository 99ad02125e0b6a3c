namespace PasskeyServer.Storage;

/// <summary>A single-use token, known only by its hash.</summary>
internal sealed class EnrollmentRow
{
    /// <summary>A further link for another device cancels the oldest.</summary>
    public const int MaxDeviceLinksPerUser = 10;

    public static readonly Guid UnknownAdmin = Guid.Empty;

    /// <summary>The <see cref="AdminId"/> of an invitation that some admin key made under an earlier release.</summary>
    public static readonly Guid UnknownAdminKey = Guid.AllBitsSet;

    public required byte[] Hash { get; init; }

    public required EnrollmentKind Kind { get; init; }

    /// <summary>None for a sign-up, whose account does not exist yet.</summary>
    public Guid? UserId { get; init; }

    /// <summary>The session that asked for it, or that of the admin's browser. It may have ended since.</summary>
    public Guid? SessionId { get; set; }

    /// <summary>The admin who made it in the console. <see cref="UnknownAdmin"/> if an earlier release left no record of who did.</summary>
    public Guid? AdminId { get; init; }

    /// <summary>The passkey that opened that session, or the admin's. None if an earlier release or an import stored the row.</summary>
    public byte[]? PasskeyId { get; init; }

    /// <summary>As that session had it at the time.</summary>
    public byte[]? StepUpPasskeyId { get; init; }

    /// <summary>An HMAC of the token under the admin key that made it. It works only while that key is configured.</summary>
    public byte[]? AdminKeyMac { get; init; }

    /// <summary>Where the token was mailed.</summary>
    public string? Email { get; init; }

    public string? EmailKey { get; init; }

    public required DateTime CreatedAt { get; init; }

    /// <summary>None for a recovery code.</summary>
    public DateTime? ExpiresAt { get; init; }
}

/// <summary>The numbers are stored.</summary>
internal enum EnrollmentKind
{
    Invitation = 1,
    Device = 2,
    RecoveryCode = 3,
    RecoveryMail = 4,
    SignUpMail = 5,

    /// <summary>Proves an address, and unlike the others registers no passkey.</summary>
    AddressCheck = 6,

    /// <summary>A new recovery code that its owner may not have seen. It works, beside the old ones, until its set is confirmed.</summary>
    PendingRecoveryCode = 7,
}
