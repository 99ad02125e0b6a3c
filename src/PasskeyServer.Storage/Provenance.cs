namespace PasskeyServer.Storage;

/// <summary>Where a request's right comes from. What it makes records this, for <see cref="Revocation"/> to follow.</summary>
internal sealed record Provenance
{
    /// <summary>For a command, a stranger, and the server itself.</summary>
    public static readonly Provenance None = new();

    /// <summary>A user's own session.</summary>
    public Guid? SessionId { get; init; }

    /// <summary>An admin in the console.</summary>
    public Guid? AdminId { get; init; }

    public Guid? ConsoleSessionId { get; init; }

    /// <summary>The passkey that opened the user's session, or the admin's.</summary>
    public byte[]? PasskeyId { get; init; }

    public byte[]? StepUpPasskeyId { get; init; }

    /// <summary>The SHA-256 hash of the admin key. It is never stored as it is.</summary>
    public byte[]? AdminKeyHash { get; init; }

    public static Provenance Of(SessionRow session) =>
        new() { SessionId = session.Id, PasskeyId = session.PasskeyId, StepUpPasskeyId = session.StepUpPasskeyId };

    public static Provenance Of(ConsoleSessionRow session) =>
        new() { AdminId = session.UserId, ConsoleSessionId = session.Id, PasskeyId = session.PasskeyId };
}
