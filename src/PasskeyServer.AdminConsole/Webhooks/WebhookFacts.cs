namespace PasskeyServer.AdminConsole.Webhooks;

public enum WebhookState
{
    Active,
    Failing,
    Paused,
}

public static class WebhookFacts
{
    /// <summary>What it goes by, since it has no name.</summary>
    public static string Host(this Webhook webhook) =>
        Uri.TryCreate(webhook.Url, UriKind.Absolute, out var url) ? url.Authority : webhook.Url;

    /// <summary>The last failure stays on record, so it counts only until something gets through and no retry waits.</summary>
    public static WebhookState State(this Webhook webhook) => webhook switch
    {
        { Paused: true } => WebhookState.Paused,
        { NextTryAt: not null } => WebhookState.Failing,
        { LastFailure: { } failure } when !(webhook.LastSuccessAt >= failure.Time) => WebhookState.Failing,
        _ => WebhookState.Active,
    };
}
