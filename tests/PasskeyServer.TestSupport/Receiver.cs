using System.Collections.Concurrent;
using System.Net;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Deliveries;

namespace PasskeyServer.TestSupport;

/// <summary>Another system on loopback, to which the server posts. It keeps all that it is sent.</summary>
internal sealed class Receiver : IAsyncDisposable
{
    private readonly int _port = Machine.FreePort();
    private WebApplication? _app;

    public string Url => $"http://127.0.0.1:{_port}/in";

    public ConcurrentQueue<Posted> All { get; } = new();

    /// <summary>Gives the status, and may add headers.</summary>
    public Func<Posted, HttpResponse, Task<int>> Answer { get; set; } = (_, _) => Task.FromResult(204);

    public static async Task<Receiver> StartedAsync()
    {
        var receiver = new Receiver();
        await receiver.StartAsync();
        return receiver;
    }

    public void Answers(Func<Posted, int> status) => Answer = (posted, _) => Task.FromResult(status(posted));

    /// <summary>What has come since the last call.</summary>
    public List<Posted> Take()
    {
        List<Posted> taken = [];
        while (All.TryDequeue(out var posted))
        {
            taken.Add(posted);
        }

        return taken;
    }

    public async Task<Webhook> SubscribeAsync(ApiClient admin, params string[] types) =>
        (await admin.PostAsync("/v1/admin/webhooks", new WebhookRequest(Url, types))).As<Webhook>(201);

    /// <summary>Puts a new webhook's id into a route that takes one.</summary>
    public async Task<string> FillInAsync(string route, ApiClient admin) =>
        route.Split("{webhookId:guid}") is [var before, var after] ? before + (await SubscribeAsync(admin)).Id + after : route;

    public async Task StartAsync()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, _port));
        _app = builder.Build();
        _app.Run(async context =>
        {
            using var reader = new StreamReader(context.Request.Body);
            var headers = new HeaderDictionary(context.Request.Headers.ToDictionary(StringComparer.OrdinalIgnoreCase));
            var posted = new Posted(headers, await reader.ReadToEndAsync());
            All.Enqueue(posted);
            var status = await Answer(posted, context.Response);
            if (!context.Response.HasStarted)
            {
                context.Response.StatusCode = status;
            }
        });
        await _app.StartAsync();
    }

    public ValueTask DisposeAsync() => _app?.DisposeAsync() ?? ValueTask.CompletedTask;
}

internal sealed record Posted(IHeaderDictionary Headers, string Body)
{
    public string Id => Headers["webhook-id"].ToString();

    public JsonNode Data => JsonNode.Parse(Body)!["data"]!;

    public string Type => (string)Data["type"]!;

    public string? Detail => (string?)Data["detail"];

    public string LogoutToken => TestApp.Form(Body)["logout_token"];
}

internal static class Deliveries
{
    /// <summary>Starts what the server's next poll would, and gives a task for its end.</summary>
    public static async Task<Task> BeginDeliveringAsync(this TestServer server) =>
        (await server.Services.GetRequiredService<Dispatcher>().PollAsync()).Delivering;

    /// <summary>Delivers all that is due after the time given.</summary>
    public static async Task DeliverAsync(this TestServer server, TimeSpan after = default)
    {
        server.Clock.Jump(after);
        await await server.BeginDeliveringAsync();
    }

    public static async Task<Webhook> ReadAsync(this ApiClient admin, Webhook hook) =>
        (await admin.GetAsync(hook.Path())).As<Webhook>();

    public static string Path(this Webhook hook) => $"/v1/admin/webhooks/{hook.Id}";
}
