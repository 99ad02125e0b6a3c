using Microsoft.Extensions.DependencyInjection;
using PasskeyServer.Contracts;
using PasskeyServer.Features.Upkeep;
using PasskeyServer.Storage;
using PasskeyServer.TestSupport;
using StandardWebhooks;

namespace PasskeyServer.Tests.Features.Webhooks;

/// <summary>A server with one webhook, and its receiver.</summary>
internal sealed record Hooked(TestServer Server, Receiver Receiver, Webhook Hook) : IAsyncDisposable
{
    public static readonly Guid Ada = Guid.NewGuid();
    public static readonly Guid Bob = Guid.NewGuid();

    public static async Task<Hooked> StartAsync(Store store = Store.Sqlite, params string[] types)
    {
        var (server, receiver) = (await TestServer.StartAsync(store), await Receiver.StartedAsync());
        return new Hooked(server, receiver, await receiver.SubscribeAsync(server.Admin, types));
    }

    public static string Signature(Posted posted, string? secret) => new StandardWebhook(secret!).Sign(
        posted.Id, DateTimeOffset.FromUnixTimeSeconds(Convert.ToInt64(posted.Headers["webhook-timestamp"].ToString(), 10)), posted.Body);

    public EventRow Event(Guid? userId, string detail) => new()
    {
        Time = Server.Clock.GetUtcNow().UtcDateTime,
        Type = EventTypes.UserUpdated,
        Actor = "admin",
        Outcome = "success",
        UserId = userId,
        Detail = detail,
    };

    /// <summary>Each is about Ada if its detail begins with an a, and otherwise about Bob.</summary>
    public Task RecordAsync(params string[] details) =>
        Server.Database.InsertAsync([.. details.Select(detail => Event(detail[0] == 'a' ? Ada : Bob, detail))]);

    /// <summary>The details of what is posted once that much time has passed.</summary>
    public async Task<string> DeliverAsync(double seconds = 0)
    {
        await Server.DeliverAsync(TimeSpan.FromSeconds(seconds));
        return string.Join(' ', Receiver.Take().Select(posted => posted.Detail));
    }

    public async Task<string> InviteAsync(string externalId) =>
        (await Server.Admin.PostAsync("/v1/admin/enrollments", new { username = externalId, externalId })).As<AdminEnrollment>(201).User.Id;

    public Task<Webhook> StatusAsync() => Server.Admin.ReadAsync(Hook);

    public async Task ChangeAsync(UpdateWebhookRequest change) => (await Server.Admin.PatchAsync(Hook.Path(), change)).Is(200);

    public Task SweepAsync() => Server.Services.GetRequiredService<Sweeper>().SweepAsync(CancellationToken.None);

    public async ValueTask DisposeAsync()
    {
        await Server.DisposeAsync();
        await Receiver.DisposeAsync();
    }
}
