namespace PasskeyServer.Contracts;

/// <param name="Types">Some of <see cref="EventTypes"/>. None means all, those of later versions too.</param>
public sealed record WebhookRequest(string Url, IReadOnlyList<string>? Types = null);

/// <summary>Members that are left out stay as they are.</summary>
/// <param name="Types">An empty list means all.</param>
/// <param name="Paused">While it is paused, its events wait.</param>
public sealed record UpdateWebhookRequest(string? Url = null, IReadOnlyList<string>? Types = null, bool? Paused = null);

/// <summary>An address to which audit events are posted.</summary>
/// <param name="Backlog">The events that it has yet to get.</param>
/// <param name="GivenUp">The events that its receiver kept refusing, and that are no longer tried.</param>
/// <param name="Expired">The events that left the audit trail before they were delivered.</param>
public sealed record Webhook(string Id, string Url, bool Paused, long Backlog, long GivenUp, long Expired, DateTime CreatedAt)
{
    /// <summary>Absent if it gets all.</summary>
    public IReadOnlyList<string>? Types { get; init; }

    public DateTime? LastSuccessAt { get; init; }

    /// <summary>It stays after later successes.</summary>
    public WebhookFailure? LastFailure { get; init; }

    /// <summary>Present only while something that failed waits to be tried again.</summary>
    public DateTime? NextTryAt { get; init; }

    /// <summary>When the last of its old secrets stops signing. Each signs too for a day after it was replaced.</summary>
    public DateTime? OldSecretExpiresAt { get; init; }

    /// <summary>Its signing secret, in the one answer that generated it.</summary>
    public string? Secret { get; init; }
}

/// <param name="Cause">A sentence for the operator, in English.</param>
/// <param name="Status">The HTTP status, if the receiver answered.</param>
public sealed record WebhookFailure(DateTime Time, string Cause, int? Status = null);

/// <summary>What became of a test delivery.</summary>
/// <param name="Status">The HTTP status, if the receiver answered.</param>
/// <param name="Cause">Why it was not delivered.</param>
public sealed record WebhookTest(bool Delivered, int? Status = null, string? Cause = null);
