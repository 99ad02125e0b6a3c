using System.Reflection;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Apps;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Features.Webhooks;

/// <summary>What a webhook may be set to.</summary>
internal static class WebhookRules
{
    private static readonly string[] s_types =
        [.. typeof(EventTypes).GetFields(BindingFlags.Public | BindingFlags.Static).Select(field => (string)field.GetValue(null)!)];

    /// <summary>None if nothing is wrong with those that are given.</summary>
    public static ApiError? Refuse(string? url, IReadOnlyList<string?>? types) =>
        url is not null && AppAddresses.ReceiverFault(url) is { } fault ? Errors.Invalid($"'url' {fault}.")
        : types?.Select(type => type ?? "null").Except(s_types).FirstOrDefault() is { } unknown ? Errors.Invalid(
            $"'types' has '{unknown}', which is no event type. Choose from {string.Join(", ", s_types)}.")
        : null;
}
