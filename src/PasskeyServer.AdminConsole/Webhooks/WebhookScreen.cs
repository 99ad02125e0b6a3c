namespace PasskeyServer.AdminConsole.Webhooks;

public sealed record WebhookScreen(Place Place, string Id) : Screen(Place)
{
    public Query<Webhook> Webhook => Query.One<Webhook>(Path);

    public override IEnumerable<Query> Reads => [Webhook];

    private string Path => Urls.Path("webhooks", Id);

    public Change Pause() => Change.Patch(Path, new UpdateWebhookRequest(Paused: true), Outcome.Say("admin.webhook.wasPaused"));

    public Change Resume() => Change.Patch(Path, new UpdateWebhookRequest(Paused: false), Outcome.Say("admin.webhook.resumed"));

    public Change Retry() => Change.Post($"{Path}/retry", body: null, Outcome.Say("admin.webhook.retrying"));

    public Change Test() => Change.Post<WebhookTest>($"{Path}/test", body: null, test => test.Delivered
        ? Outcome.Say("admin.webhook.testPassed")
        : new(new Note("admin.webhook.testFailed", Tone.Error) { Detail = test.Cause }));

    public Question Rotate(Webhook webhook) => new(
        "admin.webhook.rotate",
        webhook.Host(),
        Change.Post<Webhook>($"{Path}/secrets", body: null, rotated => new() { Show = new WebhookSecret(rotated) }),
        Dangerous: false);

    public Question RevokeOldSecrets(Webhook webhook) =>
        new("admin.webhook.revokeOld", webhook.Host(), Change.Delete($"{Path}/secrets/old", Outcome.Say("admin.webhook.oldRevoked")));

    public Question Delete(Webhook webhook) => new(
        "admin.webhook.delete",
        webhook.Host(),
        Change.Delete(Path, Outcome.Say("admin.webhook.deleted") with { GoTo = Place.Of("webhooks") }));
}

/// <summary>Shows a webhook's new secret, this once.</summary>
public sealed record WebhookSecret(Webhook Webhook) : Dialog;
