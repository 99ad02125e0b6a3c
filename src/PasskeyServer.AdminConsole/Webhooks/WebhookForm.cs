namespace PasskeyServer.AdminConsole.Webhooks;

/// <summary>Adds a webhook, or changes its address and events.</summary>
/// <param name="Id">None for a new one.</param>
public sealed record WebhookForm(string Url = "", bool AllTypes = true, string? Id = null) : Dialog
{
    /// <summary>Kept while <see cref="AllTypes"/> is ticked, in case that is taken back.</summary>
    public IReadOnlyList<string> Types { get; init; } = [];

    public static WebhookForm Of(Webhook webhook) => new(webhook.Url, webhook.Types is null, webhook.Id) { Types = webhook.Types ?? [] };

    public WebhookForm WithType(string type, bool wanted) => this with { Types = [.. wanted ? Types.Union([type]) : Types.Except([type])] };

    public override Change Submit() => this switch
    {
        _ when string.IsNullOrWhiteSpace(Url) => Change.Refused("admin.webhook.needsUrl"),

        // The server would take an empty list for all.
        { AllTypes: false, Types: [] } => Change.Refused("admin.webhook.needsTypes"),
        { Id: { } id } => Change.Patch(
            Urls.Path("webhooks", id), new UpdateWebhookRequest(Url.Trim(), AllTypes ? [] : Types), Outcome.Say("admin.saved")),
        _ => Change.Post<Webhook>(
            "/webhooks",
            new WebhookRequest(Url.Trim(), AllTypes ? null : Types),
            added => new() { Show = new WebhookSecret(added), GoTo = Place.Of("webhooks", added.Id) }),
    };
}
