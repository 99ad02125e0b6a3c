namespace PasskeyServer.Storage;

/// <summary>A receiver of audit events, and its place in the trail.</summary>
internal sealed record WebhookRow
{
    public required Guid Id { get; init; }

    public required string Url { get; init; }

    /// <summary>Empty for all.</summary>
    public required string[] Types { get; init; }

    public bool Paused { get; init; }

    /// <summary>Encrypted.</summary>
    public required byte[] Secret { get; init; }

    /// <summary>When the last of its old secrets stops signing.</summary>
    public DateTime? OldSecretExpiresAt { get; init; }

    public required DateTime CreatedAt { get; init; }

    /// <summary>Every event up to this id is done with, or has a <see cref="RetryRow"/>.</summary>
    public long Position { get; init; }

    /// <summary>The newest event when it was made. Of those up to there it gets only the <see cref="Stragglers"/>.</summary>
    public long StartId { get; init; }

    /// <summary>The ids below <see cref="StartId"/> that were missing then, and may have been on their way to a commit.</summary>
    public long[] Stragglers { get; init; } = [];

    /// <summary>How often in a row the receiver as a whole has failed.</summary>
    public int Failures { get; init; }

    /// <summary>How many different events the receiver has refused since it last took one.</summary>
    public int RefusedEvents { get; init; }

    /// <summary>Nothing is sent before then.</summary>
    public DateTime? HeldUntil { get; init; }

    /// <summary>Names the turn of the one instance that may deliver until <see cref="LeasedUntil"/>.</summary>
    public Guid? Lease { get; init; }

    public DateTime? LeasedUntil { get; init; }

    public DateTime? LastSuccessAt { get; init; }

    public DateTime? LastFailureAt { get; init; }

    public string? LastFailureCause { get; init; }

    public int? LastFailureStatus { get; init; }

    public long GivenUp { get; init; }

    public long Expired { get; init; }

    public bool Wants(string type) => Types is [] || Types.Contains(type);
}

/// <summary>A secret that a rotation has replaced. It signs too until it expires, so that the receiver has time to change over.</summary>
/// <param name="Secret">Encrypted.</param>
internal sealed record OldWebhookSecretRow(Guid WebhookId, byte[] Secret, DateTime ExpiresAt)
{
    /// <summary>Each adds a signature to every delivery.</summary>
    public const int MaxPerWebhook = 5;
}

/// <summary>
/// An event that was refused, or that waits behind a refused one of its user. It has no foreign key to the event: once that is
/// gone, the row means nothing, and is dropped when it is due.
/// </summary>
/// <param name="UserId">Empty for an event about nobody.</param>
/// <param name="NextTryAt">Never earlier than that of an earlier event of its user, so that none can overtake another.</param>
internal sealed record RetryRow(Guid WebhookId, long EventId, Guid UserId, DateTime NextTryAt)
{
    public int Tries { get; init; }

    /// <summary>The tries whose failure is put down to this event.</summary>
    public int Refusals { get; init; }

    public DateTime? TriedAt { get; init; }
}

/// <summary>An erased user's external id, kept until the last webhook has been told of the erasure.</summary>
internal sealed record FarewellRow(Guid UserId, string ExternalId);
