using System.Diagnostics;
using Example;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;

namespace PasskeyServer.Browser.Tests.Clients;

/// <summary>Runs the two receivers of the guide, each of which checks signatures with its language's Standard Webhooks library.</summary>
public class WebhookReceiverTests
{
    private readonly int _port = Machine.FreePort();

    [Fact]
    public async Task The_Node_receiver_takes_what_its_secret_signed_and_nothing_else()
    {
        NodePackages.FileOf("standardwebhooks", "package.json");
        await using var server = await TestServer.StartAsync();
        var hook = await SubscribeAsync(server);
        using var node = Process.Start(new ProcessStartInfo("node", [Path.Combine(Repository.Root, "examples/webhooks/receiver.js")])
        {
            Environment = { ["PORT"] = $"{_port}", ["WEBHOOK_SECRET"] = hook.Secret },
            RedirectStandardOutput = true,
        })!;
        try
        {
            Assert.Equal("Listening", await node.StandardOutput.ReadLineAsync());
            await EraseAndRotateAsync(server, hook);
            Assert.Equal("Erase crm-7", await node.StandardOutput.ReadLineAsync());
        }
        finally
        {
            node.Kill();
        }
    }

    [Fact]
    public async Task The_C_sharp_receiver_takes_what_its_secret_signed_and_nothing_else()
    {
        await using var server = await TestServer.StartAsync();
        var hook = await SubscribeAsync(server);
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.ListenLocalhost(_port));
        builder.Services.AddRouting();
        await using var app = builder.Build();
        List<string> erased = [];
        app.MapPasskeyEvents(hook.Secret!, id => Task.Run(() => erased.Add(id)));
        await app.StartAsync();

        await EraseAndRotateAsync(server, hook);

        Assert.Equal(["crm-7"], erased);
    }

    private static async Task EraseAndRotateAsync(TestServer server, Webhook hook)
    {
        var invitation = new { username = "ada", externalId = "crm-7" };
        var user = (await server.Admin.PostAsync("/v1/admin/enrollments", invitation)).As<AdminEnrollment>(201).User;
        (await server.Admin.DeleteAsync($"/v1/admin/users/{user.Id}")).Is(204);
        await server.DeliverAsync();
        Assert.True(await server.Admin.ReadAsync(hook) is { Backlog: 0, LastFailure: null }, server.Log);

        // Its secret goes on signing through rotations, until the old secrets are revoked.
        async Task<int?> TestAsync() => (await server.Admin.PostAsync($"{hook.Path()}/test")).As<WebhookTest>().Status;
        for (var rotations = 0; rotations < 2; rotations++)
        {
            (await server.Admin.PostAsync($"{hook.Path()}/secrets")).Is(201);
            Assert.Equal(204, await TestAsync());
        }

        Assert.InRange((await server.Admin.DeleteAsync($"{hook.Path()}/secrets/old")).Status, 200, 204);
        Assert.Equal(401, await TestAsync());
    }

    private async Task<Webhook> SubscribeAsync(TestServer server) =>
        (await server.Admin.PostAsync("/v1/admin/webhooks", new { url = $"http://localhost:{_port}/passkey-events" })).As<Webhook>(201);
}
