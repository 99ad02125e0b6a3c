using Microsoft.AspNetCore.Http.HttpResults;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Deliveries;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Webhooks;

internal static class WebhookEndpoints
{
    public static IServiceCollection AddWebhooks(this IServiceCollection services) => services
        .AddSingleton<WebhookStore>()
        .AddSingleton<WebhookSecretStore>()
        .AddSingleton<WebhookTurnStore>()
        .AddSingleton<EventHorizon>()
        .AddSingleton<WebhookSecrets>()
        .AddSingleton<WebhookSender>()
        .AddSingleton<WebhookGauges>()
        .AddSingleton<WebhookDirectory>()
        .AddSingleton<IDeliveryQueue, WebhookQueue>();

    public static void MapWebhooks(this IEndpointRouteBuilder routes)
    {
        var all = routes.MapGroup("/v1/admin/webhooks").WithTags("Admin").For(Audience.Admin);
        all.MapGet("", List).Named("listWebhooks", "Webhooks, each with its backlog, last success and last failure");
        all.MapPost("", Add).For(Audience.FreshAdmin).Named("addWebhook", "Have later events posted to a URL; the secret is shown once");

        var one = all.MapGroup("/{webhookId:guid}");
        one.MapGet("", Read).Named("getWebhook", "One webhook");
        one.MapPatch("", Update).Named("updateWebhook", "Change a webhook's URL or types, or pause or resume it");
        one.MapDelete("", Delete).Named("deleteWebhook", "Delete a webhook, with its backlog");
        one.MapPost("/test", Test).Named("testWebhook", "Send a test now, and tell what came of it");
        one.MapPost("/retry", Retry).Named("retryWebhook", "End the wait after a failure");
        one.MapPost("/secrets", RotateSecret).For(Audience.FreshAdmin)
            .Named("rotateWebhookSecret", "Make a new secret; the old one signs too for a day");
        one.MapDelete("/secrets/old", RevokeOldSecrets).For(Audience.FreshAdmin)
            .Named("revokeOldWebhookSecrets", "Stop signing with the secrets from before the last rotation");
    }

    private static Task<Results<Ok<Page<Webhook>>, ApiError>> List(string? cursor, string? limit, WebhookDirectory hooks, Call call) =>
        hooks.ListAsync(new(cursor, limit), call).AsOk();

    private static Task<Results<Created<Webhook>, ApiError>> Add(WebhookRequest request, WebhookDirectory hooks, Call call) =>
        hooks.AddAsync(request, call).AsCreated();

    private static Task<Results<Ok<Webhook>, ApiError>> Read(Guid webhookId, WebhookDirectory hooks, Call call) =>
        hooks.ReadAsync(webhookId, call).AsOk();

    private static Task<Results<Ok<Webhook>, ApiError>> Update(
        Guid webhookId, UpdateWebhookRequest request, WebhookDirectory hooks, Call call) =>
        hooks.UpdateAsync(webhookId, request, call).AsOk();

    private static Task<Results<NoContent, ApiError>> Delete(Guid webhookId, WebhookDirectory hooks, Call call) =>
        hooks.DeleteAsync(webhookId, call).AsNoContent();

    private static Task<Results<Ok<WebhookTest>, ApiError>> Test(
        Guid webhookId, WebhookDirectory hooks, Call call, CancellationToken cancellation) =>
        hooks.TestAsync(webhookId, call, cancellation).AsOk();

    private static Task<Results<Ok<Webhook>, ApiError>> Retry(Guid webhookId, WebhookDirectory hooks, Call call) =>
        hooks.RetryAsync(webhookId, call).AsOk();

    private static Task<Results<Created<Webhook>, ApiError>> RotateSecret(Guid webhookId, WebhookDirectory hooks, Call call) =>
        hooks.RotateSecretAsync(webhookId, call).AsCreated();

    private static Task<Results<Ok<Webhook>, ApiError>> RevokeOldSecrets(Guid webhookId, WebhookDirectory hooks, Call call) =>
        hooks.RevokeOldSecretsAsync(webhookId, call).AsOk();
}
