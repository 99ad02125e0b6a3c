using PasskeyServer.Contracts;
using PasskeyServer.Domain.Audit;
using PasskeyServer.Domain.Deliveries;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Webhooks;

/// <summary>Webhooks, for an administrator. Their records name them by id, since a URL may hold a token.</summary>
internal sealed class WebhookDirectory(WebhookStore store, WebhookSecretStore secretStore, WebhookSecrets secrets, WebhookSender sender)
{
    public const string TestType = "webhook_test";

    public static readonly ApiError Unknown = new(
        ErrorCodes.NotFound, "No webhook has this id. Find it with GET /v1/admin/webhooks, or with: passkey-server webhooks list");

    private static readonly ApiError s_tooManySecrets = new(
        ErrorCodes.TooManySecrets,
        $"{OldWebhookSecretRow.MaxPerWebhook} old secrets still sign for this webhook. Wait until the first has had its day, "
        + "or revoke them with DELETE /v1/admin/webhooks/{id}/secrets/old, or with: passkey-server webhooks revoke-old-secrets ID");

    public async Task<Outcome<Page<Webhook>>> ListAsync(PageQuery page, Call call) =>
        Paging.Read(page).Failed(out var paging, out var error)
            ? error
            : paging.OfAll(await store.ListAsync(), found => found.Row.Id.ToString(), found => ToWire(found, call.Now));

    public async Task<Outcome<Webhook>> ReadAsync(Guid id, Call call) =>
        await store.ListAsync(id) is [var found] ? ToWire(found, call.Now) : Unknown;

    public async Task<Outcome<Webhook>> AddAsync(WebhookRequest request, Call call)
    {
        if (WebhookRules.Refuse(request.Url, request.Types, OutboundPolicy.Of(call.Settings)) is { } error)
        {
            return error;
        }

        var id = Guid.CreateVersion7(call.Now);
        var secret = await secrets.GenerateAsync(id);
        var hook = new WebhookRow { Id = id, Url = request.Url, Types = Once(request.Types), Secret = secret.Sealed, CreatedAt = call.Now };
        var result = await store.AddAsync(call.Authority, hook, Record(EventTypes.WebhookCreated, id, call));
        return await ShowAsync(result, id, call, secret.Text);
    }

    /// <summary>Whoever gives a new URL or resumes has seen to the receiver, so what was waiting is tried at once.</summary>
    public async Task<Outcome<Webhook>> UpdateAsync(Guid id, UpdateWebhookRequest request, Call call)
    {
        var storedUrl = (await store.FindAsync(id))?.Url;
        if (WebhookRules.Refuse(request.Url, request.Types, OutboundPolicy.Of(call.Settings), storedUrl) is { } error)
        {
            return error;
        }

        // Judged under the webhook's lock, or another admin's change meanwhile could turn a harmless one into a widening.
        var needsStepUp = false;
        WebhookRow? Change(WebhookRow hook)
        {
            var changed = hook with
            {
                Url = request.Url ?? hook.Url,
                Types = request.Types is null || Once(request.Types).SequenceEqual(hook.Types) ? hook.Types : Once(request.Types),
                Paused = request.Paused ?? hook.Paused,
            };
            needsStepUp = call.IsStale && WebhookRules.Widens(hook, changed);
            return needsStepUp ? null : changed;
        }

        DateTime? retryAt = request.Url is not null || request.Paused == false ? call.Now : null;
        var result = await store.ChangeAsync(call.Authority, id, Change, Record(EventTypes.WebhookUpdated, id, call), retryAt);
        return needsStepUp ? Errors.StaleConsole : await ShowAsync(result, id, call);
    }

    public async Task<Outcome<Webhook>> RetryAsync(Guid id, Call call) =>
        await ShowAsync(await store.ChangeAsync(call.Authority, id, hook => hook, record: null, call.Now), id, call);

    public async Task<Outcome<Webhook>> RotateSecretAsync(Guid id, Call call)
    {
        var secret = await secrets.GenerateAsync(id);
        var record = Record(EventTypes.WebhookSecretRotated, id, call);
        var result = await secretStore.RotateAsync(call.Authority, id, secret.Sealed, call.Now + WebhookSecrets.Overlap, record);
        return await ShowAsync(result, id, call, secret.Text);
    }

    public async Task<Outcome<Webhook>> RevokeOldSecretsAsync(Guid id, Call call) =>
        await ShowAsync(await secretStore.RevokeOldAsync(call.Authority, id, Record(EventTypes.WebhookUpdated, id, call)), id, call);

    /// <summary>Sent at once, past any backlog or pause. It is tried once, and leaves no trace.</summary>
    public async Task<Outcome<WebhookTest>> TestAsync(Guid id, Call call, CancellationToken cancellation)
    {
        if (await store.FindAsync(id) is not { } hook)
        {
            return Unknown;
        }

        var test = AuditTrail.ToWire(Record(TestType, id, call)) with { Id = Guid.NewGuid().ToString("N") };
        var attempt = await sender.SendAsync(hook, test, externalId: null, cancellation);
        return new WebhookTest(attempt.Delivered, attempt.Status, attempt.Cause);
    }

    public async Task<ApiError?> DeleteAsync(Guid id, Call call) =>
        ErrorOf(await store.DeleteAsync(call.Authority, id, Record(EventTypes.WebhookDeleted, id, call)));

    private static string[] Once(IReadOnlyList<string>? types) => [.. (types ?? []).Distinct()];

    private static EventRow Record(string type, Guid id, Call call) => call.Event(type, userId: null, detail: id.ToString());

    private static ApiError? ErrorOf(WriteResult result) => result switch
    {
        WriteResult.NotFound => Unknown,
        WriteResult.TooManySecrets => s_tooManySecrets,
        _ => result.ToError(),
    };

    private static Webhook ToWire(WebhookStatus found, DateTime now)
    {
        var (hook, backlog, nextRetryAt) = found;
        return new Webhook(hook.Id.ToString(), hook.Url, hook.Paused, backlog, hook.GivenUp, hook.Expired, hook.CreatedAt)
        {
            Types = hook.Types is [] ? null : hook.Types,
            LastSuccessAt = hook.LastSuccessAt,
            LastFailure = hook.LastFailureAt is { } time ? new(time, hook.LastFailureCause!, hook.LastFailureStatus) : null,
            NextTryAt = hook.Paused || backlog == 0 ? null : hook.HeldUntil > now ? hook.HeldUntil : nextRetryAt,
            OldSecretExpiresAt = hook.OldSecretExpiresAt > now ? hook.OldSecretExpiresAt : null,
        };
    }

    private async Task<Outcome<Webhook>> ShowAsync(WriteResult result, Guid id, Call call, string? secret = null) =>
        ErrorOf(result) is { } error || (await ReadAsync(id, call)).Failed(out var hook, out error) ? error : hook with { Secret = secret };
}
