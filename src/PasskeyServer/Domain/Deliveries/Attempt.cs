namespace PasskeyServer.Domain.Deliveries;

/// <summary>What came of posting something once.</summary>
/// <param name="Cause">Why it failed; none if it was delivered. It quotes nothing of the answer, and nothing of the URL's path.</param>
/// <param name="Status">None if no answer came.</param>
internal sealed record Attempt(string? Cause, int? Status = null)
{
    /// <summary>The receiver saw nothing of it, so the fault cannot lie with what was sent.</summary>
    public bool NeverSent { get; init; }

    public TimeSpan? RetryAfter { get; init; }

    public bool Delivered => Cause is null;

    /// <summary>Whether whatever else was sent would have fared the same, as far as the answer tells.</summary>
    public bool LooksLikeOutage => Status is null or 408 or 429 or 502 or 503 or 504;

    /// <summary>Whether nothing else should be sent there either until the wait is over.</summary>
    public bool HoldsReceiver => NeverSent || RetryAfter is not null;

    public static Attempt NotSent(string cause) => new(cause) { NeverSent = true };
}
