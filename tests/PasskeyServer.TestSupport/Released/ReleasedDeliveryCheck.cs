using System.Security.Cryptography;
using System.Text;
using PasskeyServer.Contracts;
using Xunit;

namespace PasskeyServer.TestSupport;

/// <summary>Takes delivery of the webhook events and logouts that a release still owed.</summary>
internal sealed class ReleasedDeliveryCheck(HeldDeliveries held, HeldProvider provider, TestServer server, Receiver receiver)
{
    private const string SignatureHeader = "webhook-signature";

    /// <summary>Must come within a day of the rotation, by the server's clock.</summary>
    public async Task EverySecretSignsAsync()
    {
        foreach (var webhook in held.Webhooks)
        {
            Assert.True((await server.Admin.PostAsync($"{PathOf(webhook)}/test")).As<WebhookTest>().Delivered);
            Assert.All(webhook.Secrets, secret => Assert.Contains(receiver.All, posted => IsSigned(posted, secret)));
        }
    }

    /// <summary>Moves the clock past the real time, since a killed process may have left a lease or a wait behind.</summary>
    public async Task BacklogsArriveAsync()
    {
        (await server.Api.With("Cookie", provider.Browser.Secret).PostAsync("/v1/session/logout")).Is(204);
        foreach (var webhook in held.Webhooks)
        {
            (await server.Admin.PatchAsync(PathOf(webhook), new { paused = false })).Is(200);
        }

        server.Clock.AdjustTime(new[] { server.Clock.GetUtcNow(), DateTimeOffset.UtcNow }.Max() + TimeSpan.FromHours(1));
        await Eventually.TrueAsync(
            async () =>
            {
                await server.DeliverAsync();
                return Missing() is [];
            },
            () => $"These never arrived: {string.Join(", ", Missing())}");
    }

    private static string PathOf(HeldWebhook webhook) => $"/v1/admin/webhooks/{webhook.Id}";

    private static bool IsSigned(Posted posted, string secret)
    {
        var content = Encoding.UTF8.GetBytes($"{posted.Id}.{posted.Headers["webhook-timestamp"]}.{posted.Body}");
        var signature = HMACSHA256.HashData(Convert.FromBase64String(secret["whsec_".Length..]), content);
        return posted.Headers[SignatureHeader].ToString().Split(' ').Contains($"v1,{Convert.ToBase64String(signature)}");
    }

    private List<string> Missing()
    {
        var events = held.Webhooks.SelectMany(webhook => webhook.Backlog.Except(
            receiver.All.Where(posted => IsSigned(posted, webhook.Secrets[0])).Select(posted => new HeldEvent(
                (string)posted.Data["id"]!,
                posted.Type,
                posted.Type == EventTypes.UserDeleted ? (string?)posted.Data["externalId"] : null))));
        var logouts = held.PendingLogouts.Append(provider.Grants[0].SessionId).Except(
            receiver.All.Where(posted => !posted.Headers.ContainsKey(SignatureHeader))
                .Select(posted => (string)AppTokens.Part(posted.LogoutToken)["sid"]!));
        return [.. events.Select(item => item.ToString()), .. logouts.Select(sid => $"the logout of {sid}")];
    }
}
