using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Commands;

public class AppAdviceTests
{
    [Fact]
    public async Task Saving_an_app_says_whom_it_admits_and_names_a_group_that_is_not_there()
    {
        await using var server = await TestServer.CreateAsync(Store.Sqlite, ("registration", "open"));
        await server.RunAsync("groups", "add", "Family");

        var added = await server.RunAsync("apps", "add", "Wiki", "--id", "wiki", "--redirect", TestApp.Callback, "--group", "family");
        var mistyped = await server.RunAsync("apps", "set", "wiki", "--group", "family", "--group", "famly");
        var checkedUp = await server.RunAsync("doctor");
        var opened = await server.RunAsync("apps", "set", "wiki", "--group", "");

        Assert.Contains("admits members of family.", added.Output);
        Assert.All([mistyped.Output, checkedUp.Output], output => Assert.Contains("no group is named famly.", output));
        Assert.Contains("admits everyone, and registration is open", opened.Output);
    }
}
