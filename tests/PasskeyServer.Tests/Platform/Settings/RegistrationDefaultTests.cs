using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Platform.Settings;

public class RegistrationDefaultTests
{
    [Theory]
    [InlineData("localhost", "open")]
    [InlineData("Dev.Localhost", "open")]
    [InlineData("id.example.org", "invite")]
    [InlineData("localhost.example.org", "invite")]
    [InlineData("notlocalhost", "invite")]
    public async Task A_stranger_can_register_only_on_localhost_and_the_operator_is_shown_that(string rpId, string expected)
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, ("rp_id", rpId));

        Assert.Equal(expected, await ModeAsync(server.Api));
        Assert.Matches($@"\nregistration +{expected} +default", (await server.RunAsync("config")).Output);
        var shown = (await server.Admin.GetAsync("/v1/admin/settings")).As<Page<AdminSetting>>().Items;
        Assert.Equal(expected, shown.Single(setting => setting.Name == "registration").Value);
    }

    [Theory]
    [InlineData("localhost", "", "acme.localhost", "open")]
    [InlineData("localhost", "", "acme.example", "invite")]
    [InlineData("localhost", "open", "acme.example", "invite")]
    [InlineData("localhost", "invite", "acme.localhost", "invite")]
    [InlineData("id.example.org", "", "acme.localhost", "invite")]
    public async Task A_new_realm_is_open_only_under_localhost_on_an_open_server(string rpId, string mode, string domain, string expected)
    {
        await using var server = await TestServer.CreateAsync(Store.Sqlite, TestRealm.On, ("rp_id", rpId), ("registration", mode));

        Assert.Contains($"(registration={expected})", (await server.RunAsync("realms", "add", "acme", "--domain", domain)).Output);
        await server.RestartAsync();

        Assert.Equal(expected, await ModeAsync(server.Api.With("Host", domain)));
        Assert.Matches($@"Serving the realm at \S+ .*\(registration={expected}\)", server.Log);
        Assert.Matches($@"\nregistration +{expected} ", (await server.RunAsync("config", "--realm", "acme")).Output);
    }

    [Fact]
    public async Task Closing_the_server_closes_each_realm_whose_own_file_does_not_open_it()
    {
        await using var server = await TestServer.CreateAsync(Store.Sqlite, TestRealm.On);
        var (plain, opened) = (server.Realm("plain").Write(), server.Realm("opened").Write(("registration", "open")));
        await server.RestartAsync();
        Assert.Equal("open", await ModeAsync(plain.Api));

        server.Change(("registration", "invite"));
        server.Realms().Refresh();

        Assert.Equal(("invite", "open"), (await ModeAsync(plain.Api), await ModeAsync(opened.Api)));
    }

    /// <summary>What the server says, once that is seen to be what it does.</summary>
    private static async Task<string> ModeAsync(ApiClient api)
    {
        var mode = (await api.GetAsync("/v1/info")).As<ServerInfo>().Registration;
        var answer = await api.PostAsync("/v1/register/challenge", new { username = "admin" });
        Assert.Equal(mode == "open" ? null : ErrorCodes.RegistrationClosed, answer.Code);
        return mode;
    }
}
