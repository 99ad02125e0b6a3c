namespace PasskeyServer.Storage;

internal sealed class SessionRow
{
    /// <summary>A further sign-in ends the oldest session, so the limit never keeps anyone out.</summary>
    public const int MaxPerUser = 100;

    /// <summary>The id of no passkey. What has it is of unknown origin, and ends when any passkey of the user is removed.</summary>
    public static readonly byte[] SeveralPasskeys = [0];

    /// <summary>A version 7 UUID, so that ids sort by age.</summary>
    public required Guid Id { get; init; }

    public required Guid UserId { get; init; }

    /// <summary>The hash of the part that all of this session's refresh tokens share. None for a cookie session.</summary>
    public byte[]? FamilyHash { get; init; }

    /// <summary>The hash of the cookie, or of the newest refresh token.</summary>
    public required byte[] SecretHash { get; init; }

    /// <summary>The passkey that opened it, which is gone if this very session has removed it. None in a session of release 1.0.</summary>
    public byte[]? PasskeyId { get; init; }

    /// <summary>Another passkey that it has stepped up with, or <see cref="SeveralPasskeys"/>.</summary>
    public byte[]? StepUpPasskeyId { get; init; }

    public required Proof Proof { get; init; }

    public required DateTime CreatedAt { get; init; }

    /// <summary>The time of the latest passkey check.</summary>
    public required DateTime AuthenticatedAt { get; init; }

    public DateTime? RotatedAt { get; init; }

    public required DateTime LastUsedAt { get; init; }

    public required DateTime ExpiresAt { get; init; }

    public string? UserAgent { get; init; }

    public string? Address { get; init; }

    public bool IsCookie => FamilyHash is null;

    /// <summary>It has replaced another session, and its own cookie has not come back yet. Until then its last use is dated back.</summary>
    public bool AwaitsFirstUse => LastUsedAt < CreatedAt;

    /// <summary>A time of use that is not before its creation, even by the clock of another instance.</summary>
    public DateTime NotBeforeCreation(DateTime time) => time < CreatedAt ? CreatedAt : time;
}

/// <summary>A session that a later sign-in in the same browser took over. An app may still know the new one by this id.</summary>
/// <param name="SecretHash">Of its cookie, which the browser still has if the answer to that sign-in was lost.</param>
internal sealed record ReplacedSessionRow(Guid Id, Guid SessionId, byte[] SecretHash)
{
    /// <summary>The oldest beyond this are forgotten.</summary>
    public const int MaxPerSession = 20;
}

/// <summary>What a session's latest passkey check showed. The numbers are stored.</summary>
[Flags]
internal enum Proof
{
    None = 0,
    UserPresent = 1,
    UserVerified = 2,
    SyncedKey = 4,
}
