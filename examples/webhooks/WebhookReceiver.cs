using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using StandardWebhooks;
using StandardWebhooks.Diagnostics;

namespace Example;

internal static class WebhookReceiver
{
    public static void MapPasskeyEvents(this WebApplication app, string secret, Func<string, Task> eraseUser)
    {
        var webhook = new StandardWebhook(secret);
        app.MapPost("/passkey-events", async (HttpRequest request) =>
        {
            // The signature covers the text as it came, so verify before any parsing.
            using var reader = new StreamReader(request.Body);
            var body = await reader.ReadToEndAsync();
            var signatures = request.Headers["webhook-signature"].ToString().Split(' ');
            if (!signatures.Any(signature => Verifies(webhook, body, request.Headers, signature)))
            {
                return Results.Unauthorized();
            }

            var data = JsonNode.Parse(body)!["data"]!;
            if ((string?)data["type"] == "user_deleted")
            {
                await eraseUser((string)(data["externalId"] ?? data["userId"])!);
            }

            return Results.NoContent();
        });
    }

    // After a rotation there are two signatures, and StandardWebhooks 1.1.2 misses the second unless it gets them one by one.
    private static bool Verifies(StandardWebhook webhook, string body, IHeaderDictionary headers, string signature)
    {
        try
        {
            headers["webhook-signature"] = signature;
            webhook.Verify(body, headers);
            return true;
        }
        catch (WebhookVerificationException)
        {
            return false;
        }
    }
}
