using Microsoft.IdentityModel.JsonWebTokens;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Domain.Keys;

/// <summary>One instance has new keys, and the other's timer has not come round.</summary>
public class UnknownKeyTests
{
    [Theory]
    [InlineData("rotate --delay 0")]
    [InlineData("reset")]
    public async Task An_instance_takes_up_new_keys_when_it_is_shown_one(string command)
    {
        await using var first = await TestServer.StartAsync();
        (string, string)[] shared = [("data_dir", Path.Combine(first.Folder, "data")), ("public_url", first.Url)];
        await using var second = await TestServer.StartAsync(Store.Sqlite, shared);
        var ada = await Person.RegisteredAsync(first.Api);

        await ChangeKeysAsync();
        Assert.All(
            await Task.WhenAll(Enumerable.Range(0, 20).Select(_ => second.Api.WithBearer(ada.Latest.AccessToken).GetAsync("/v1/me"))),
            answer => answer.Is(200));
        await ChangeKeysAsync();
        var kid = new JsonWebToken(ada.Latest.AccessToken).Kid;
        await Eventually.TrueAsync(
            async () => (await second.Api.GetAsync("/.well-known/jwks.json")).Body.Contains(kid), () => "The key was never published.");

        async Task ChangeKeysAsync()
        {
            first.Clock.Advance(TimeSpan.FromMilliseconds(1));
            Assert.Equal(0, (await first.RunAsync(["keys", .. command.Split(' ')])).ExitCode);
            await first.RestartAsync();
            (await ada.LogInAsync()).Is(200);
        }
    }
}
