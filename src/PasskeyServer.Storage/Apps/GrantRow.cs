namespace PasskeyServer.Storage;

/// <summary>One sign-in to an app: first its code, then its refresh token. Its access tokens name it, and end with it.</summary>
internal sealed record GrantRow
{
    /// <summary>
    /// Counted apart for offline grants, and for codes, which any site can have a browser fetch. A further one ends the least
    /// recently used, so it never keeps anyone out.
    /// </summary>
    public const int MaxPerUserAndApp = 50;

    public required Guid Id { get; init; }

    public required string AppId { get; init; }

    public required Guid UserId { get; init; }

    /// <summary>No foreign key: an offline grant outlives its session.</summary>
    public required Guid SessionId { get; init; }

    /// <summary>The passkey of the session that made it. None if that is not known.</summary>
    public byte[]? PasskeyId { get; init; }

    /// <summary>As that session had it at the time.</summary>
    public byte[]? StepUpPasskeyId { get; init; }

    public required bool Offline { get; init; }

    public required string[] Scopes { get; init; }

    public required string[] Resources { get; init; }

    public required Proof Proof { get; init; }

    public required DateTime AuthenticatedAt { get; init; }

    /// <summary>The hash of the authorization code, or of the device code.</summary>
    public required byte[] CodeHash { get; init; }

    /// <summary>None for a device.</summary>
    public string? RedirectUri { get; init; }

    public string? CodeChallenge { get; init; }

    public string? Nonce { get; init; }

    /// <summary>The hash of the part that all of its refresh tokens share. None until the code is redeemed.</summary>
    public byte[]? FamilyHash { get; init; }

    /// <summary>The hash of the newest refresh token.</summary>
    public byte[]? SecretHash { get; init; }

    public required DateTime CreatedAt { get; init; }

    /// <summary>When its newest code or refresh token was issued.</summary>
    public required DateTime RotatedAt { get; init; }

    public required DateTime ExpiresAt { get; init; }

    public bool IsRedeemed => FamilyHash is not null;
}

/// <summary>The scopes that a user has allowed an app, so that they are asked only for others.</summary>
internal sealed record ConsentRow(Guid UserId, string AppId, string[] Scopes, DateTime GrantedAt);
