using System.Text.Json;
using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Commands;

public class UsersCommandTests
{
    [Theory]
    [BothStores]
    public async Task The_daily_jobs_need_no_running_server(Store store)
    {
        await using var server = await TestServer.CreateAsync(store);
        var invited = await server.RunAsync("users", "invite", "ada", "--email", "ada@example.org", "--external-id", "7", "--json");
        var enrollment = JsonSerializer.Deserialize(invited.Output, ContractsJson.Default.AdminEnrollment)!;
        Assert.Contains("new account bob", (await server.RunAsync("users", "invite", "bob")).Output);
        Assert.Contains("existing account bob", (await server.RunAsync("users", "invite", "BOB")).Output);
        Assert.StartsWith("Disabled bob", (await server.RunAsync("users", "disable", "Bob")).Output);

        var table = (await server.RunAsync("users", "list")).Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        var json =
            JsonSerializer.Deserialize<User[]>((await server.RunAsync("users", "list", "--json")).Output, JsonSerializerOptions.Web)!;

        Assert.Matches($"^{enrollment.User.Id}  [-0-9]{{10}}  invited +ada +ada@example.org +0  never$", table[1]);
        Assert.Matches("disabled +bob +0  never$", table[2]);
        Assert.Equal([("ada", false), ("bob", true)], json.Select(user => (user.Username, user.Disabled!.Value)));

        await server.RestartAsync();
        var ada = new Person(server.Api, "ada");
        (await ada.RegisterAsync(new(EnrollmentToken: enrollment.EnrollmentToken))).Is(201);
        await server.RunAsync("users", "disable", ada.Id);
        (await ada.LogInAsync()).IsRefused(403, "account_disabled");
        await server.RunAsync("users", "enable", "ada");
        (await ada.LogInAsync()).Is(200);
        var active = (await server.RunAsync("users", "list", "--state", "active")).Output.TrimEnd().Split('\n')[1..];
        Assert.Matches("active +ada +ada@example.org +1  [-0-9]{10}$", Assert.Single(active));
        Assert.Equal(0, (await server.RunAsync("users", "delete", "ada")).ExitCode);
        (await ada.Api.GetAsync("/v1/me")).IsRefused(401, "unauthenticated");
    }

    [Fact]
    public async Task A_mistake_is_named_and_cannot_drive_the_terminal()
    {
        await using var server = await TestServer.CreateAsync();

        var unknown = await server.RunAsync("users", "delete", "a\u001b[2J\nb");
        var invalid = await server.RunAsync("users", "invite", "ada", "--email", "nope");

        Assert.Equal(
            (1, @"No user has the name or id 'a\u001b[2J\u000ab'. See 'passkey-server users list'."),
            (unknown.ExitCode, unknown.Error.TrimEnd().Split('\n')[^1]));
        Assert.Equal(2, invalid.ExitCode);
        Assert.Contains("not an e-mail address", invalid.Error);
        Assert.Equal("[\n]", (await server.RunAsync("users", "list", "--json")).Output.TrimEnd());
    }
}
