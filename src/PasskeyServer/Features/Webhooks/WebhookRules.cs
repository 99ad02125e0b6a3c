using PasskeyServer.Contracts;
using PasskeyServer.Domain.Apps;
using PasskeyServer.Domain.Deliveries;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Webhooks;

/// <summary>What a webhook may be set to.</summary>
internal static class WebhookRules
{
    /// <summary>None if nothing is wrong with those that are given.</summary>
    /// <param name="storedUrl">That of the webhook which is being changed. It may stay as it is.</param>
    public static ApiError? Refuse(string? url, IReadOnlyList<string?>? types, OutboundPolicy outbound, string? storedUrl = null) =>
        url is not null && url != storedUrl && AppAddresses.LooksLikeSeveral(url) ? Errors.Invalid(
            "'url' looks like several addresses in one. Add a webhook for each, with no separator.")
        : url is not null && AppAddresses.ReceiverFault(url, outbound) is { } fault ? Errors.Invalid($"'url' {fault}.")
        : types?.Select(type => type ?? "null").Except(EventTypes.All).FirstOrDefault() is { } unknown ? Errors.Invalid(
            $"'types' has '{unknown}', which is no event type. Choose from {string.Join(", ", EventTypes.All)}.")
        : null;

    /// <summary>Whether a change sends something, or sends somewhere, that the webhook did not before.</summary>
    public static bool Widens(WebhookRow before, WebhookRow after) =>
        after.Url != before.Url
        || (before.Paused && !after.Paused)
        || (before.Types is not [] && (after.Types is [] || !after.Types.All(before.Wants)));
}
