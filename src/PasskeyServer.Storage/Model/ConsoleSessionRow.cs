namespace PasskeyServer.Storage;

/// <summary>An admin's session in the console. It has a table of its own, so that no query can take an ordinary session for one.</summary>
internal sealed class ConsoleSessionRow
{
    /// <summary>A further sign-in ends the one that would expire first.</summary>
    public const int MaxPerUser = 10;

    public required Guid Id { get; init; }

    public required Guid UserId { get; init; }

    /// <summary>The passkey that opened it. Removing that ends it.</summary>
    public required byte[] PasskeyId { get; init; }

    /// <summary>The admin's ordinary session in the same browser, if there is one. Revoking that ends this too.</summary>
    public Guid? SessionId { get; set; }

    public required byte[] SecretHash { get; init; }

    /// <summary>Also the time of its passkey check: a further check opens a new session.</summary>
    public required DateTime CreatedAt { get; init; }

    /// <summary>Use moves it on.</summary>
    public required DateTime ExpiresAt { get; init; }
}
