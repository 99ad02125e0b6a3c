using System.Diagnostics;
using System.Diagnostics.Metrics;
using PasskeyServer.Domain.Deliveries;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Webhooks;

/// <summary>Each webhook's figures as metrics. They are counted now and then, if anyone listens, so a scrape waits for no query.</summary>
internal sealed class WebhookGauges
{
    private static readonly TimeSpan s_maxAge = TimeSpan.FromSeconds(10);

    private readonly WebhookStore _store;
    private readonly TimeProvider _clock;
    private readonly Instrument _backlog;
    private volatile List<WebhookStatus> _latest = [];
    private DateTime _countedAt;

    public WebhookGauges(WebhookStore store, DeliveryMetrics metrics, TimeProvider clock)
    {
        (_store, _clock) = (store, clock);
        _backlog = Gauge("backlog", "Events that a webhook has yet to get.", hook => hook.Backlog);
        Gauge("given_up", "Events that a webhook's receiver kept refusing.", hook => hook.Row.GivenUp);
        Gauge("expired", "Events that left the audit trail before a webhook got them.", hook => hook.Row.Expired);

        Instrument Gauge(string name, string description, Func<WebhookStatus, long> value) => metrics.Meter.CreateObservableGauge(
            $"passkey.webhook.{name}",
            () => _latest.Select(hook => new Measurement<long>(value(hook), new TagList { { "receiver", $"{hook.Row.Id}" } })),
            "{event}",
            description);
    }

    public async Task RefreshAsync(bool anyWebhook)
    {
        if (!anyWebhook)
        {
            _latest = [];
        }
        else if (_backlog.Enabled && _clock.Now() - _countedAt >= s_maxAge)
        {
            _countedAt = _clock.Now();
            _latest = await _store.ListAsync();
        }
    }
}
