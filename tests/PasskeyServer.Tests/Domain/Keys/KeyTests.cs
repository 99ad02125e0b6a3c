using Microsoft.Extensions.DependencyInjection;
using Microsoft.IdentityModel.JsonWebTokens;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Keys;
using PasskeyServer.Features.Upkeep;
using PasskeyServer.Platform.Terminal;
using PasskeyServer.Tests.Features.Sessions;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Domain.Keys;

public class KeyTests
{
    private const string OldSecret = "the-old-secret-0123456789abcdef-0123";
    private const string NewSecret = "the-new-secret-0123456789abcdef-0123";

    [Theory]
    [BothStores]
    public async Task A_new_key_is_published_before_it_signs_and_the_old_one_until_its_tokens_expire(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        var ring = server.Services.GetRequiredService<KeyRing>();
        var old = Assert.Single(await PublishedAsync(server));

        Assert.Equal(0, (await server.RunAsync("keys", "rotate")).ExitCode);
        await ring.RefreshAsync();
        var added = Assert.Single((await PublishedAsync(server)).Except([old]));

        server.Clock.Advance(TimeSpan.FromSeconds(359));
        Assert.Equal(old, await SignerAsync());
        var lastOfTheOld = ada.Api;
        server.Clock.Advance(TimeSpan.FromSeconds(1));
        Assert.Equal(added, await SignerAsync());

        server.Clock.Advance(TimeSpan.FromSeconds(597));
        (await lastOfTheOld.GetAsync("/v1/me")).Is(200);
        server.Clock.Advance(TimeSpan.FromSeconds(63));
        Assert.Equal([added], await PublishedAsync(server));
        server.Clock.Jump(TimeSpan.FromDays(30));
        await server.Services.GetRequiredService<Sweeper>().SweepAsync(CancellationToken.None);
        Assert.Equal(4, await ring.CheckAsync());

        async Task<string> SignerAsync() => new JsonWebToken((await ada.LogInAsync()).As<SignIn>().AccessToken).Kid;
    }

    [Theory]
    [BothStores]
    public async Task The_secret_rotates_through_the_previous_one(Store store)
    {
        await using var server = await TestServer.StartAsync(store, ("secret_key", OldSecret));
        var ada = await Person.RegisteredAsync(server.Api);
        var open = await ada.PrepareLoginAsync();

        server.Set(("secret_key", NewSecret), ("previous_secret_key", OldSecret));
        await server.RestartAsync();
        server.Set(("previous_secret_key", null));
        await server.RestartAsync();

        (await ada.Api.GetAsync("/v1/me")).Is(200);
        (await server.Api.PostAsync("/v1/login/verify", open)).Is(200);
        server.Set(("secret_key", OldSecret));
        await Assert.ThrowsAsync<StartupException>(server.RestartAsync);
    }

    [Fact]
    public async Task A_secret_can_take_the_place_of_the_generated_one()
    {
        await using var server = await TestServer.StartAsync();
        var ada = await Person.RegisteredAsync(server.Api);

        server.Set(("secret_key", NewSecret));
        await server.RestartAsync();
        File.Delete(Path.Combine(server.Folder, "data", "secret.key"));
        await server.RestartAsync();

        (await ada.Api.GetAsync("/v1/me")).Is(200);
    }

    [Theory]
    [BothStores]
    public async Task A_lost_secret_stops_the_start_and_a_reset_recovers_with_everything_else_intact(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        var codes = (await ada.Api.PostAsync("/v1/me/recovery-codes")).As<RecoveryCodes>(201).Codes;
        await server.StopAsync();
        var file = Path.Combine(server.Folder, "data", "secret.key");
        if (store == Store.Sqlite)
        {
            File.Delete(file);
        }
        else
        {
            server.Set(("secret_key", NewSecret));
        }

        var refused = await server.RunAsync("serve");
        Assert.Equal(2, refused.ExitCode);
        Assert.Contains("keys reset", refused.Error);
        Assert.DoesNotContain("   at ", refused.Error);
        Assert.Equal(2, (await server.RunAsync("keys", "rotate")).ExitCode);
        Assert.False(File.Exists(file));

        var reset = await server.RunAsync("keys", "reset");
        Assert.Equal((0, true), (reset.ExitCode, reset.Output.Contains("Invitations that an admin key made", StringComparison.Ordinal)));
        await server.RestartAsync();

        (await ada.Api.GetAsync("/v1/me")).IsRefused(401, "unauthenticated");
        (await RefreshTests.RefreshAsync(server, ada.Latest.RefreshToken)).Is(200);
        (await ada.LogInAsync()).Is(200);
        (await ada.RegisterAsync(new(EnrollmentToken: codes[0]))).Is(201);
    }

    private static async Task<string[]> PublishedAsync(TestServer server) =>
        [.. (await server.Api.GetAsync("/.well-known/jwks.json")).Json["keys"]!.AsArray().Select(key => (string)key!["kid"]!)];
}
