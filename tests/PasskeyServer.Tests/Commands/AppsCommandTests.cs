using System.Text.Json;
using System.Text.RegularExpressions;
using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Commands;

public partial class AppsCommandTests
{
    [Fact]
    public async Task Before_the_first_start_add_prints_three_values_with_which_an_app_signs_a_user_in()
    {
        await using var server = await TestServer.CreateAsync();

        var (exitCode, output, _) = await server.RunAsync("apps", "add", "Wiki", "--redirect-uri", TestApp.Callback);

        var values = ThreeValues().Match(output).Groups;
        Assert.Equal((0, server.Url), (exitCode, values[1].Value));
        await server.RestartAsync();
        var app = new TestApp(server.Api, values[2].Value, values[3].Value, TestApp.Callback);
        var ada = await TestBrowser.SignedInAsync(server);
        Assert.Equal(ada.Person.Id, (string?)(await app.SignInAsync(ada)).Claims["sub"]);
    }

    [Fact]
    public async Task Every_job_of_the_admin_API_is_a_command_that_prints_JSON()
    {
        await using var server = await TestServer.CreateAsync();
        await File.WriteAllTextAsync(
            Path.Combine(server.Folder, "secret"), new string('s', 32) + "\n", TestContext.Current.CancellationToken);

        var made = await RunAsync<AdminApp>(
            "add", "Wiki", "--id", "wiki", "--redirect", TestApp.Callback, "--group", "a", "--group", "b",
            "--skip-consent", "--secret-file", "secret");
        var renamed = await RunAsync<AdminApp>("set", "wiki", "--name", "Docs", "--launch-url", "https://app.example.org/");
        var opened = await RunAsync<AdminApp>("set", "wiki", "--group", "", "--skip-consent", "false");
        var second = await RunAsync<AppSecret>("add-secret", "wiki");
        var left = await RunAsync<AdminApp>("remove-secret", "wiki", made.Secrets[0].Id);

        Assert.Equivalent(made with { Name = "Docs", LaunchUrl = "https://app.example.org/" }, renamed, strict: true);
        Assert.Equal((true, "a b", null), (made.SkipConsent, string.Join(' ', made.Groups!), made.Secret));
        Assert.Equal((false, null), (opened.SkipConsent, opened.Groups));
        Assert.Equal(second.Id, Assert.Single(left.Secrets).Id);
        Assert.Equal("wiki", Assert.Single(await RunAsync<AdminApp[]>("list")).Id);
        Assert.Contains(second.Id, (await server.RunAsync("apps", "show", "wiki")).Output);
        Assert.Contains("(everyone)", (await server.RunAsync("apps", "list")).Output);
        await RunAsync<AdminApp>("delete", "wiki");
        Assert.Equal(1, (await server.RunAsync("apps", "show", "wiki")).ExitCode);
        Assert.Equal(2, (await server.RunAsync("apps", "add", "Wiki", "--redirect", TestApp.Callback, "--group", "")).ExitCode);

        async Task<T> RunAsync<T>(params string[] arguments)
        {
            var (exitCode, output, error) = await server.RunAsync(["apps", .. arguments, "--json"]);
            Assert.True(exitCode == 0, error);
            return JsonSerializer.Deserialize<T>(output, JsonSerializerOptions.Web)!;
        }
    }

    [Fact]
    public async Task Adding_over_an_app_with_groups_needs_groups_and_set_opens_it_only_when_told_to()
    {
        await using var server = await TestServer.CreateAsync();
        string[] add = ["apps", "add", "Wiki", "--id", "wiki", "--redirect-uri", TestApp.Callback];
        Assert.Equal(0, (await server.RunAsync([.. add, "--group", "staff"])).ExitCode);

        var (exitCode, _, error) = await server.RunAsync(add);

        Assert.Equal(2, exitCode);
        Assert.Contains("apps set wiki --group ''", error);
        Assert.Equal(2, (await server.RunAsync([.. add, "--group", ""])).ExitCode);
        Assert.Equal(2, (await server.RunAsync("apps", "set", "wiki", "--group")).ExitCode);
        Assert.Contains("staff", (await server.RunAsync("apps", "set", "wiki", "--name", "Docs", "--json")).Output);
        Assert.DoesNotContain("staff", (await server.RunAsync("apps", "set", "wiki", "--group", "", "--json")).Output);
        Assert.Equal(0, (await server.RunAsync(add)).ExitCode);
    }

    [Theory]
    [InlineData("apps add A --redirect-uri", "https://a.example/cb", "https://b.example/cb")]
    [InlineData("apps set wiki --redirect-uri", "https://a.example/cb", "app.immich:///cb")]
    [InlineData("apps set wiki --logout-redirect-uri", "https://a.example/", "https://b.example/")]
    [InlineData("apps set wiki --resource", "urn:a", "urn:b")]
    [InlineData("apps set wiki --group", "a", "b")]
    [InlineData("apps set wiki --grant", "authorization_code", "device_code")]
    [InlineData("users invite ada --group", "a", "b")]
    [InlineData("webhooks add http://127.0.0.1:1/ --type", "user_deleted", "user_disabled")]
    [InlineData("cert", "a.test", "b.test")]
    public async Task No_option_that_takes_a_list_takes_two_joined_values_for_one(string command, string first, string second)
    {
        await using var server = await TestServer.StartAsync();
        (await server.Admin.PutAsync("/v1/admin/apps/wiki", TestApp.Usual)).Is(201);
        (await server.Admin.PutAsync("/v1/admin/groups/a")).Is(201);
        (await server.Admin.PutAsync("/v1/admin/groups/b")).Is(201);

        foreach (var separator in new[] { ",", ", ", ";", " " })
        {
            Assert.Equal(2, (await server.RunAsync([.. command.Split(' '), first + separator + second])).ExitCode);
        }

        Assert.Equal(0, (await server.RunAsync([.. command.Split(' '), first])).ExitCode);
    }

    [Fact]
    public async Task Doctor_warns_when_registration_is_open_and_an_app_admits_everyone()
    {
        await using var server = await TestServer.CreateAsync(Store.Sqlite, ("registration", "open"));
        await server.RunAsync("apps", "add", "Wiki", "--id", "wiki", "--redirect", TestApp.Callback);
        await server.RunAsync("groups", "add", "staff");
        await server.RunAsync("apps", "add", "Mail", "--id", "mail", "--redirect", TestApp.Callback, "--group", "staff");

        var open = (await server.RunAsync("doctor")).Output;
        server.Set(("registration", "invite"), ("token_audience", "mail"));
        var closed = (await server.RunAsync("doctor")).Output;

        Assert.Contains("warn  openid       Wiki (wiki) admits everyone", open);
        Assert.Contains("ok    openid       Mail (mail)", open);
        Assert.Contains("ok    openid       Wiki (wiki)", closed);
        Assert.Contains("fail  openid       Mail (mail) has token_audience", closed);
    }

    [GeneratedRegex(@"Issuer +(\S+)\nClient ID +(\S+)\nClient secret +(\S+)\n")]
    private static partial Regex ThreeValues();
}
