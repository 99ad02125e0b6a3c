using PasskeyServer.Contracts;
using PasskeyServer.Features.Admin;
using PasskeyServer.Storage;
using PasskeyServer.Testing;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Admin;

public class OverviewTests
{
    [Theory]
    [BothStores]
    public async Task The_overview_counts_users_days_and_providers(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        Assert.Equal(new UserCounts(0, 0, 0, 0, 0), (await ReadAsync(server)).Users);
        var ada = await Person.RegisteredAsync(server.Api);
        (await ada.LogInAsync()).Is(200);
        server.Clock.Jump(TimeSpan.FromDays(Overview.Days));
        var bob = await Person.RegisteredAsync(server.Api);
        (await bob.LogInAsync()).Is(200);
        server.Clock.Jump(TimeSpan.FromDays(2));
        await InvitationTests.InviteAsync(server, new { username = "cy" });
        (await ada.LogInAsync()).Is(200);
        (await ada.LogInAsync()).Is(200);
        (await server.Admin.PatchAsync($"/v1/admin/users/{bob.Id}", new { disabled = true })).Is(200);
        for (var i = 0; i < 3; i++)
        {
            (await bob.LogInAsync()).IsRefused(403, "account_disabled");
        }

        (await server.Admin.PutAsync("/v1/admin/groups/staff")).Is(201);

        var overview = await ReadAsync(server);

        var today = DateOnly.FromDateTime(server.Clock.GetUtcNow().UtcDateTime);
        Assert.Equal(new UserCounts(Total: 3, Invited: 1, Active: 1, Disabled: 1, AtRisk: 1), overview.Users);
        Assert.Equal((30, today.AddDays(-29)), (overview.Days.Count, overview.Days[0].Date));
        Assert.Equal([new(today.AddDays(-2), 1, 0, 1), new(today, 2, 3, 1)], overview.Days.Where(day => day.SignIns + day.NewUsers > 0));
        Assert.Equal(new ProviderCount(2, ada.Latest.Passkey.Provider), Assert.Single(overview.Providers));
        Assert.Equal((1, 0, false), (overview.Groups, overview.Apps, overview.CanMail));
    }

    [Fact]
    public async Task A_large_server_is_not_counted_again_for_each_view_and_no_view_waits_long_for_its_count()
    {
        await using var server = await TestServer.StartAsync(Store.Postgres);
        var now = server.Clock.GetUtcNow().UtcDateTime;
        await server.Database.InsertAsync(
            new EventRow { Time = now, Type = "signed_in", Actor = "", Outcome = "", Count = Overview.MostRowsForEachView + 1 });
        await ReadAsync(server);
        await Person.RegisteredAsync(server.Api);

        Assert.Equal(0, (await ReadAsync(server)).Users.Total);

        server.Clock.Jump(Overview.Kept);
        await server.Database.ChangeAsync(async db =>
        {
            await db.RunAsync(new Sql("LOCK TABLE passkeys"));
            var held = ReadAsync(server);
            Task<bool> GaveUpAsync()
            {
                server.Clock.Advance(Overview.Patience);
                return Task.FromResult(held.IsCompleted);
            }

            await Eventually.TrueAsync(GaveUpAsync, () => "The view waited for the count.");
            Assert.Equal(0, (await held).Users.Total);
        });
        server.Clock.Jump(Overview.Kept);
        Assert.Equal(1, (await ReadAsync(server)).Users.Total);
    }

    [Theory]
    [BothStores]
    public async Task A_user_is_listed_under_the_state_that_each_change_leaves(Store store)
    {
        await using var inbox = await Inbox.StartAsync();
        await using var server = await TestServer.StartAsync(store);
        var ada = new Person(server.Api, "ada");
        ada.Authenticator.Behavior = new() { BackupEligible = false, BackedUp = false };
        async Task IsInAsync(params string[] expected)
        {
            List<string> found = [];
            foreach (var state in new[] { "invited", "active", "disabled", "at_risk", "admin" })
            {
                var listed = (await server.Admin.GetAsync($"/v1/admin/users?state={state}&search=ada")).As<Page<User>>().Items;
                found.AddRange(listed.Select(_ => state));
                Assert.All(listed, user => Assert.Equal((expected[0], expected.Contains("at_risk")), (user.State, user.AtRisk == true)));
            }

            Assert.Equal(expected, found);
        }

        var invited = await InvitationTests.InviteAsync(server, new { username = "ada" });
        var path = $"/v1/admin/users/{invited.User.Id}";
        await IsInAsync("invited");
        (await ada.RegisterAsync(new(EnrollmentToken: invited.EnrollmentToken))).Is(201);
        await IsInAsync("active", "at_risk");
        var second = (await ada.AddPasskeyAsync(new SoftwareAuthenticator(server.Url))).As<Passkey>(201);
        await IsInAsync("active");
        (await server.Admin.DeleteAsync($"{path}/passkeys/{second.Id}")).Is(204);
        (await server.Admin.PatchAsync(path, new { email = "ada@example.org" })).Is(200);
        await IsInAsync("active", "at_risk");
        server.Set([.. inbox.Variables.Select(v => (v.Name, (string?)v.Value))]);
        await server.RestartAsync();
        await IsInAsync("active");
        (await server.Admin.PatchAsync(path, new { email = "" })).Is(200);
        await IsInAsync("active", "at_risk");
        (await ada.Api.PostAsync("/v1/me/recovery-codes")).Is(201);
        await IsInAsync("active");
        (await server.Admin.PatchAsync(path, new { disabled = true })).Is(200);
        await IsInAsync("disabled");
        (await server.Admin.PatchAsync(path, new { disabled = false })).Is(200);
        (await server.Admin.PostAsync($"{path}/reset")).Is(204);
        await IsInAsync("invited");
        Assert.Matches(@"invited +ada +0  \d{4}-", (await server.RunAsync("users", "list", "--state", "invited")).Output);
        Assert.Contains("'state'", (await server.Admin.GetAsync("/v1/admin/users?state=idle")).IsRefused(400, "invalid_request"));
    }

    [Theory]
    [BothStores]
    public async Task Several_states_are_paged_as_one_list_and_an_import_sets_them(Store store)
    {
        await using var old = await TestServer.StartAsync(Store.Sqlite);
        foreach (var name in new[] { "d", "a", "c", "b" })
        {
            var person = new Person(old.Api, name);
            person.Authenticator.Behavior = new() { BackupEligible = name is "a" or "c", BackedUp = false };
            (await person.RegisterAsync()).Is(201);
        }

        await InvitationTests.InviteAsync(old, new { username = "bb" });
        var file = Path.Combine(old.Folder, "users.jsonl");
        Assert.Equal(0, (await old.RunAsync("export", file)).ExitCode);
        await using var server = await TestServer.StartAsync(store);
        Assert.Equal(0, (await server.RunAsync("import", file)).ExitCode);

        var first = (await server.Admin.GetAsync("/v1/admin/users?state=active&limit=3")).As<Page<User>>();
        var rest = (await server.Admin.GetAsync($"/v1/admin/users?state=active&cursor={first.NextCursor}")).As<Page<User>>();

        Assert.Equal(["a", "b", "c", "d"], first.Items.Concat(rest.Items).Select(user => user.Username));
        Assert.Equal(new UserCounts(5, 1, 4, 0, AtRisk: 2), (await ReadAsync(old)).Users);
        Assert.Equal(new UserCounts(5, 1, 4, 0, AtRisk: 2), (await ReadAsync(server)).Users);
    }

    private static async Task<AdminOverview> ReadAsync(TestServer server) =>
        (await server.Admin.GetAsync("/v1/admin/overview")).As<AdminOverview>();
}
