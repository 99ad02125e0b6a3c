using System.Diagnostics;
using System.Diagnostics.Metrics;
using PasskeyServer.Domain.Deliveries;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Webhooks;

/// <summary>Each webhook's figures as metrics. They are counted now and then, if anyone listens, so a scrape waits for no query.</summary>
internal sealed class WebhookGauges : IDisposable
{
    private static readonly TimeSpan s_maxAge = TimeSpan.FromSeconds(10);

    private readonly WebhookStore _store;
    private readonly TimeProvider _clock;
    private readonly Instrument _backlog;
    private readonly Figures _latest;
    private DateTime _countedAt;

    public WebhookGauges(WebhookStore store, DeliveryMetrics metrics, TimeProvider clock)
    {
        (_store, _clock, _latest) = (store, clock, new Figures(metrics.Labels));
        _backlog = Gauge("backlog", "Events that a webhook has yet to get.", hook => hook.Backlog);
        Gauge("given_up", "Events that a webhook's receiver kept refusing.", hook => hook.Row.GivenUp);
        Gauge("expired", "Events that left the audit trail before a webhook got them.", hook => hook.Row.Expired);

        Instrument Gauge(string name, string description, Func<WebhookStatus, long> value) =>
            metrics.Meter.CreateObservableGauge($"passkey.webhook.{name}", _latest.Reader(value), "{event}", description);
    }

    public async Task RefreshAsync(bool anyWebhook)
    {
        if (!anyWebhook)
        {
            _latest.Hooks = [];
        }
        else if (_backlog.Enabled && _clock.Now() - _countedAt >= s_maxAge)
        {
            _countedAt = _clock.Now();
            _latest.Hooks = await _store.ListAsync();
        }
    }

    public void Dispose() => _latest.Hooks = [];

    /// <summary>All that the meter's callbacks hold, since they outlive a removed realm.</summary>
    private sealed class Figures(KeyValuePair<string, object?>[] labels)
    {
        public List<WebhookStatus> Hooks { get; set; } = [];

        public Func<IEnumerable<Measurement<long>>> Reader(Func<WebhookStatus, long> value) =>
            () => Hooks.Select(hook => new Measurement<long>(value(hook), new TagList(labels) { { "receiver", $"{hook.Row.Id}" } }));
    }
}
