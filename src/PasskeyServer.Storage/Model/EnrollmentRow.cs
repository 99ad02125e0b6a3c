namespace PasskeyServer.Storage;

/// <summary>A single-use token, known only by its hash.</summary>
internal sealed class EnrollmentRow
{
    /// <summary>A further link for another device cancels the oldest.</summary>
    public const int MaxDeviceLinksPerUser = 10;

    public required byte[] Hash { get; init; }

    public required EnrollmentKind Kind { get; init; }

    /// <summary>None for a sign-up, whose account does not exist yet.</summary>
    public Guid? UserId { get; init; }

    /// <summary>The session that asked for it, which may have ended since.</summary>
    public Guid? SessionId { get; init; }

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
}
