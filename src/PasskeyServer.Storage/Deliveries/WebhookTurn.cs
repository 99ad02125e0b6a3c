namespace PasskeyServer.Storage;

/// <summary>One instance's turn at a webhook: a batch of events, and what came of them. It is saved in one transaction.</summary>
/// <param name="Batch">In order. Either all are retries that are due, or all lie ahead of the position.</param>
/// <param name="End">Where the position stands once the whole batch is done with.</param>
internal sealed record WebhookTurn(WebhookRow Leased, IReadOnlyList<Errand> Batch, long End)
{
    /// <summary>The webhook with the results so far. Only what delivery owns is saved from it.</summary>
    public WebhookRow Hook { get; set; } = Leased;

    /// <summary>How many of the batch were delivered, given up, found gone, or put aside.</summary>
    public int Done { get; set; }

    /// <summary>The events to try later.</summary>
    public List<RetryRow> PutAside { get; } = [];

    /// <summary>Whether an erasure is among those done with, whose external id may now be forgotten.</summary>
    public bool PassedErasure { get; set; }
}

/// <param name="Retry">None for an event's first turn.</param>
internal sealed record Errand(long EventId, RetryRow? Retry);

/// <summary>An event and its webhook, as they stand just before it is sent.</summary>
/// <param name="Event">None if it has been erased or has expired.</param>
/// <param name="UserWaitsUntil">Set while an earlier event of its user waits for another try.</param>
internal sealed record Parcel(WebhookRow Hook, EventRow? Event, string? ExternalId, DateTime? UserWaitsUntil)
{
    public string? Username { get; init; }

    public string? ActorName { get; init; }
}
