using System.Globalization;
using System.Net.Http.Headers;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Options;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Deliveries;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Platform.Terminal;
using PasskeyServer.Storage;
using StandardWebhooks;

namespace PasskeyServer.Features.Webhooks;

/// <summary>Signs one event and posts it, as the Standard Webhooks specification says.</summary>
internal sealed class WebhookSender(
    WebhookSecrets secrets, WebhookSecretStore store, Courier courier, TimeProvider clock, IOptionsMonitor<ServerSettings> settings)
{
    public async Task<Attempt> SendAsync(WebhookRow hook, AuditEvent what, string? externalId, CancellationToken stopping)
    {
        if (await secrets.OpenAsync(hook.Id, hook.Secret) is not { } secret)
        {
            var cause = $"'keys reset' destroyed its secret. Make a new one: passkey-server webhooks rotate-secret {hook.Id}";
            return Attempt.NotSent(CommandHints.InRealm(cause, settings.CurrentValue.Realm));
        }

        // With the time, since a database that was restored from a backup gives out the same event ids again.
        var id = $"msg_{what.Id}_{new DateTimeOffset(what.Time).ToUnixTimeMilliseconds()}";
        var (body, now) = (BodyOf(what, externalId), clock.GetUtcNow());
        var old = hook.OldSecretExpiresAt > now.UtcDateTime ? await store.ListOldAsync(hook.Id, now.UtcDateTime) : [];
        var signatures = old.Select(one => secrets.Open(hook.Id, one)).OfType<string>().Prepend(secret)
            .Select(key => new StandardWebhook(key).Sign(id, now, body));
        using var content = new StringContent(body, new MediaTypeHeaderValue("application/json"));
        (string, string)[] headers =
        [
            ("webhook-id", id),
            ("webhook-timestamp", now.ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture)),
            ("webhook-signature", string.Join(' ', signatures)),
        ];
        return await courier.PostAsync(hook.Url, content, headers, stopping);
    }

    private static string BodyOf(AuditEvent what, string? externalId)
    {
        var data = JsonSerializer.SerializeToNode(what, ContractsJson.Default.AuditEvent)!;
        if (externalId is not null)
        {
            data["externalId"] = externalId;
        }

        return new JsonObject { ["type"] = what.Type, ["timestamp"] = data["time"]!.DeepClone(), ["data"] = data }.ToJsonString();
    }
}
