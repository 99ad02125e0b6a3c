using System.Text.RegularExpressions;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using PasskeyServer.Commands;
using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Commands;

public class FirstRunTests
{
    [Theory]
    [InlineData(Store.Sqlite, "open")]
    [InlineData(Store.Sqlite, "email")]
    [InlineData(Store.Postgres, "invite")]
    public async Task A_terminal_gets_the_one_link_that_makes_the_first_admin_and_a_log_only_the_command(Store store, string registration)
    {
        await using var inbox = await Inbox.StartAsync();
        await using var server = await TestServer.StartAsync(store, [("registration", registration), .. inbox.Variables]);

        await AnnounceAsync(server, terminal: null);
        Assert.Contains("users invite NAME --admin", server.Log);
        Assert.Empty(await UsersAsync(server));

        var earlier = await Task.WhenAll(StartOnATerminalAsync(server), StartOnATerminalAsync(server));
        var latest = await StartOnATerminalAsync(server);
        Assert.Equal("admin", Assert.Single(await UsersAsync(server)).Username);
        foreach (var enrollmentToken in earlier)
        {
            (await server.Api.PostAsync("/v1/register/challenge", new { enrollmentToken })).IsRefused(400, "enrollment_invalid");
        }

        var admin = new Person(server.Api, "admin");
        (await admin.RegisterAsync(new(EnrollmentToken: latest))).Is(201);
        await admin.OpenConsoleAsync();
        Assert.DoesNotContain(latest, server.Log);
        Assert.Equal("", await StartOnATerminalAsync(server));
        Assert.StartsWith("There is an admin.", (await server.RunAsync("users", "first-admin")).Output);
    }

    [Fact]
    public async Task Nobody_becomes_an_admin_by_arriving_first_or_by_taking_the_name()
    {
        await using var server = await TestServer.StartAsync();
        var eve = await Person.RegisteredAsync(server.Api, "Admin");

        var token = TokenIn((await server.RunAsync("users", "first-admin")).Output);

        var ours = Assert.Single(await UsersAsync(server), user => user.Admin == true);
        Assert.Matches("^admin-[0-9a-f]{4}$", ours.Username);
        (await server.Api.PostAsync("/v1/admin/session/verify", await eve.PrepareConsoleLoginAsync())).IsRefused(403, "not_admin");
        (await server.Api.PostAsync("/v1/register/challenge", new { ours.Username })).IsRefused(409, "username_taken");
        (await server.Admin.PostAsync("/v1/admin/enrollments", new { ours.Username })).IsRefused(409, "username_taken");
        (await server.Admin.PostAsync("/v1/admin/enrollments", new { ours.Username, existing = true })).Is(201);
        (await server.Admin.PostAsync("/v1/admin/enrollments", new { eve.Username, existing = true })).Is(201);

        server.Clock.Jump(TimeSpan.FromHours(1));
        (await server.Api.PostAsync("/v1/register/challenge", new { enrollmentToken = token })).IsRefused(400, "enrollment_invalid");
    }

    [Theory]
    [BothStores]
    public async Task Of_several_who_use_the_link_at_once_one_gets_in(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var link = new RegisterChallengeRequest(EnrollmentToken: await StartOnATerminalAsync(server));
        var prepared = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => new Person(server.Api).PrepareRegistrationAsync(link)));

        var answers = await Task.WhenAll(prepared.Select(body => server.Api.PostAsync("/v1/register/verify", body)));

        Assert.Single(answers, answer => answer.Status == 201);
        Assert.All(answers.Where(answer => answer.Status != 201), answer => answer.IsRefused(400, "enrollment_invalid"));
        Assert.Equal(1, Assert.Single(await UsersAsync(server)).PasskeyCount);
    }

    private static string TokenIn(string text) => Regex.Match(text, @"/#enroll=(\w+)").Groups[1].Value;

    private static async Task<IReadOnlyList<User>> UsersAsync(TestServer server) =>
        (await server.Admin.GetAsync("/v1/admin/users")).As<Page<User>>().Items;

    private static Task AnnounceAsync(TestServer server, TextWriter? terminal) =>
        new FirstRun(server.Services.GetRequiredService<ILogger<FirstRun>>()).AnnounceAsync(server.Services, terminal);

    private static async Task<string> StartOnATerminalAsync(TestServer server)
    {
        using var terminal = new StringWriter();
        await AnnounceAsync(server, terminal);
        return TokenIn(terminal.ToString());
    }
}
