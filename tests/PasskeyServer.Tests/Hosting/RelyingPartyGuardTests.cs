using PasskeyServer.Platform.Terminal;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Hosting;

public sealed class RelyingPartyGuardTests
{
    [Theory]
    [BothStores]
    public async Task Changing_rp_id_over_passkeys_is_refused_until_it_is_deliberate_and_loses_nothing(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var person = await Person.RegisteredAsync(server.Api);
        server.Set(("rp_id", "example.org"));
        await server.RunAsync("migrate");

        var refusal = await Assert.ThrowsAsync<StartupException>(server.RestartAsync);

        Assert.Equal(ExitCodes.Usage, refusal.ExitCode);
        Assert.Contains("1 passkey made for localhost", refusal.Message, StringComparison.Ordinal);
        Assert.Matches("fail +database +rp_id is example.org", (await server.RunAsync("doctor")).Output);

        Assert.Contains(
            "from localhost to example.org", (await server.RunAsync("migrate", "--change-rp-id")).Output, StringComparison.Ordinal);
        await server.RestartAsync();

        server.Set(("rp_id", null));
        await server.RunAsync("migrate", "--change-rp-id");
        await server.RestartAsync();
        (await person.LogInAsync()).Is(200);
    }

    [Fact]
    public async Task With_no_passkeys_rp_id_changes_freely()
    {
        await using var server = await TestServer.StartAsync();
        server.Set(("rp_id", "example.org"), ("registration", "open"));

        await server.RestartAsync();

        (await new Person(server.Api, origin: "https://example.org").RegisterAsync()).Is(201);
        await server.RestartAsync();
    }
}
