namespace PasskeyServer.Storage;

/// <summary>One entry of the audit trail. It has no foreign key, because the record of an erasure outlives its user.</summary>
internal sealed class EventRow
{
    /// <summary>Far more than a person makes. The sweeper deletes the oldest beyond it.</summary>
    public const int MaxPerUserAndType = 10_000;

    /// <summary>The outcome of everything that was not refused.</summary>
    public const string Success = "success";

    public long Id { get; init; }

    public required DateTime Time { get; init; }

    public required string Type { get; init; }

    public required string Actor { get; init; }

    /// <summary>The admin who acted through the console, who may since have been erased.</summary>
    public Guid? ActorId { get; init; }

    public required string Outcome { get; init; }

    public Guid? UserId { get; init; }

    public string? Address { get; init; }

    public byte[]? PasskeyId { get; init; }

    public string? Detail { get; init; }

    /// <summary>How often it happened, where repeats were merged into it.</summary>
    public long? Count { get; init; }

    public DateTime? LastTime { get; init; }

    /// <summary>A further record of the same change, by the same actor.</summary>
    public EventRow Consequence(string type, Guid userId, string? detail = null) => new()
    {
        Time = Time,
        Type = type,
        Actor = Actor,
        ActorId = ActorId,
        Outcome = Success,
        UserId = userId,
        Address = Address,
        Detail = detail,
    };
}
