namespace PasskeyServer.Storage;

/// <summary>One entry of the audit trail. It has no foreign key, because the record of an erasure outlives its user.</summary>
internal sealed class EventRow
{
    public long Id { get; init; }

    public required DateTime Time { get; init; }

    public required string Type { get; init; }

    public required string Actor { get; init; }

    public required string Outcome { get; init; }

    public Guid? UserId { get; init; }

    public string? Address { get; init; }

    public byte[]? PasskeyId { get; init; }

    public string? Detail { get; init; }
}
