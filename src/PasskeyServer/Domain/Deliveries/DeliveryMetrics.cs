using System.Diagnostics.Metrics;
using Microsoft.Extensions.Options;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Domain.Deliveries;

/// <summary>Counts what this instance has posted, by outcome.</summary>
internal sealed class DeliveryMetrics
{
    public const string MeterName = "PasskeyServer.Deliveries";

    private readonly Counter<long> _count;

    public DeliveryMetrics(IMeterFactory meters, IOptionsMonitor<ServerSettings> settings)
    {
        Labels = settings.CurrentValue.RealmLabel is { } realm ? [new("realm", realm)] : [];
        Meter = meters.Create(MeterName);
        _count = Meter.CreateCounter<long>("passkey.deliveries", "{delivery}", "Tries at webhooks and back-channel logouts.");
    }

    /// <summary>All realms share it, and it keeps an observable instrument's callback for good.</summary>
    public Meter Meter { get; }

    /// <summary>For every measurement.</summary>
    public KeyValuePair<string, object?>[] Labels { get; }

    /// <param name="receiver">A webhook's id or an app's. Only an administrator makes those, so they are few.</param>
    public void Count(string kind, string receiver, Attempt attempt) => Add(1, kind, receiver, attempt.Delivered ? "delivered" : "failed");

    public void CountGivenUp(string kind, string receiver, int count) => Add(count, kind, receiver, "given_up");

    private void Add(int count, string kind, string receiver, string outcome) =>
        _count.Add(count, [new("kind", kind), new("receiver", receiver), new("outcome", outcome), .. Labels]);
}
