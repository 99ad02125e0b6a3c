using System.Text.Json.Nodes;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Commands;

public class GroupsCommandTests
{
    [Fact]
    public async Task Groups_are_looked_after_with_no_server_running()
    {
        await using var server = await TestServer.CreateAsync();
        async Task<string> RunAsync(params string[] arguments)
        {
            var (exitCode, output, error) = await server.RunAsync(arguments);
            Assert.True(exitCode == 0, error);
            return output;
        }

        Assert.Contains("Made the group Family.", await RunAsync("groups", "add", "Family", "--claims", """{"quota": "1 GB"}"""));
        await RunAsync("groups", "add", "work");
        await RunAsync("groups", "set", "family", "--description", "At home");
        await RunAsync("users", "invite", "--group", "family", "--group", "work", "ada");
        await RunAsync("users", "invite", "bob");
        await RunAsync("users", "set", "bob", "--claims", """{"given_name": "Bob"}""");
        Assert.Contains("bob is in the group Family.", await RunAsync("groups", "add-member", "family", "bob"));
        Assert.Contains("ada is now out of the group Family.", await RunAsync("groups", "remove-member", "family", "ada"));
        Assert.Equal(1, (int)JsonNode.Parse(await RunAsync("groups", "delete", "work", "--json"))!["memberCount"]!);

        var group = JsonNode.Parse(await RunAsync("groups", "list", "--json"))!.AsArray().Single()!;
        var member = JsonNode.Parse(await RunAsync("users", "list", "--group", "family", "--json"))!.AsArray().Single()!;
        Assert.Equal(("1 GB", "Bob"), ((string?)group["claims"]!["quota"], (string?)member["claims"]!["given_name"]));
        Assert.Matches("Family +1  At home", await RunAsync("groups", "list"));
    }

    [Theory]
    [InlineData("groups add ..", 2, "1 to 64")]
    [InlineData("groups add a --claims quota=1", 2, "takes a JSON object")]
    [InlineData("groups set typo", 1, "There is no group 'typo'")]
    [InlineData("groups add-member typo nobody", 1, "No user has the name")]
    [InlineData("users invite ada --group typo", 2, "groups add typo")]
    public async Task A_mistake_is_named(string command, int status, string cause)
    {
        await using var server = await TestServer.CreateAsync();

        var (exitCode, _, error) = await server.RunAsync(command.Split(' '));

        Assert.Equal(status, exitCode);
        Assert.Contains(cause, error);
    }
}
