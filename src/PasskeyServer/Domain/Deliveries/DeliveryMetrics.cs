using System.Diagnostics.Metrics;

namespace PasskeyServer.Domain.Deliveries;

/// <summary>Counts what this instance has posted, by outcome.</summary>
internal sealed class DeliveryMetrics
{
    public const string MeterName = "PasskeyServer.Deliveries";

    private readonly Counter<long> _count;

    public DeliveryMetrics(IMeterFactory meters)
    {
        Meter = meters.Create(MeterName);
        _count = Meter.CreateCounter<long>("passkey.deliveries", "{delivery}", "Tries at webhooks and back-channel logouts.");
    }

    public Meter Meter { get; }

    /// <param name="receiver">A webhook's id or an app's. Only an administrator makes those, so they are few.</param>
    public void Count(string kind, string receiver, Attempt attempt) => Add(1, kind, receiver, attempt.Delivered ? "delivered" : "failed");

    public void CountGivenUp(string kind, string receiver, int count) => Add(count, kind, receiver, "given_up");

    private void Add(int count, string kind, string receiver, string outcome) =>
        _count.Add(count, new("kind", kind), new("receiver", receiver), new("outcome", outcome));
}
