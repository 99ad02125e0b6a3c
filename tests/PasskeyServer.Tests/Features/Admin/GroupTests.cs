using System.Buffers.Text;
using System.Text.Json.Nodes;
using PasskeyServer.Contracts;
using PasskeyServer.Storage;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Admin;

public class GroupTests
{
    private const string Groups = "/v1/admin/groups";

    [Theory]
    [BothStores]
    public async Task A_group_is_made_changed_and_deleted_under_its_first_spelling(Store store)
    {
        var admin = (await TestServer.SharedAsync(store)).Admin;
        var name = $"Team:{Guid.NewGuid()}";
        var shouted = $"{Groups}/{name.ToUpperInvariant()}";

        var made = (await admin.PutAsync($"{Groups}/{name}", new { description = "One", claims = new { quota = 5 } })).As<Group>(201);
        var replaced = (await admin.PutAsync(shouted, new { description = "Two" })).As<Group>();
        (await admin.PutAsync(shouted, new { description = "Two" })).Is(200);

        Assert.Equal((name, "One", 5), (made.Name, made.Description, made.Claims!["quota"].GetInt32()));
        Assert.Equal(made with { Description = "Two", Claims = null }, replaced);
        Assert.Equal(replaced, (await admin.GetAsync(shouted)).As<Group>());
        (await admin.DeleteAsync(shouted)).Is(204);
        Assert.Contains("groups add", (await admin.DeleteAsync(shouted)).IsRefused(404, "not_found"));
        foreach (var type in new[] { "group_created", "group_updated", "group_deleted" })
        {
            Assert.Single((await admin.GetAsync($"/v1/admin/events?type={type}")).As<Page<AuditEvent>>().Items, e => e.Detail == name);
        }
    }

    [Theory]
    [BothStores]
    public async Task A_users_groups_are_sorted_in_every_answer_and_token_until_they_leave(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        string[] names = [$"a{Guid.NewGuid()}", $"B{Guid.NewGuid()}", $"c{Guid.NewGuid()}"];
        Assert.Null(ada.Latest.User.Groups);
        Assert.Null(GroupsIn(ada.Latest.AccessToken));

        await ada.JoinAsync(server.Admin, names[2], names[0], names[1], names[0].ToUpperInvariant());
        (await ada.LogInAsync()).Is(200);

        Assert.Equal(names, ada.Latest.User.Groups);
        Assert.Equal(names, GroupsIn(ada.Latest.AccessToken));
        Assert.Equal(names, (await ada.Api.GetAsync("/v1/me")).As<User>().Groups);
        Assert.Equal(names, (await ada.Api.PatchAsync("/v1/me", new { displayName = ada.Username })).As<User>().Groups);
        Assert.Equal(names, (await server.Admin.GetAsync($"/v1/admin/users?search={ada.Id}")).As<Page<User>>().Items.Single().Groups);

        (await server.Admin.DeleteAsync($"{Groups}/{names[0]}")).Is(204);
        (await server.Admin.DeleteAsync($"{Groups}/{names[2]}/members/{ada.Id}")).Is(204);
        (await server.Admin.DeleteAsync($"{Groups}/{names[2]}/members/{ada.Id}")).Is(204);
        (await server.Admin.PutAsync($"{Groups}/{names[0]}")).Is(201);

        var refreshed = (await server.Api.PostAsync("/v1/session/refresh", new { ada.Latest.RefreshToken })).As<Tokens>();
        Assert.Equal([names[1]], GroupsIn(refreshed.AccessToken)!);
        Assert.Equal(
            ["group_left", "group_joined", "group_joined", "group_joined"],
            (await ada.EventTypesAsync()).Where(type => type.StartsWith("group", StringComparison.Ordinal)));
    }

    [Theory]
    [BothStores]
    public async Task Groups_and_their_members_are_counted_and_paged(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var (ada, bob) = (await Person.RegisteredAsync(server.Api, "ada"), await Person.RegisteredAsync(server.Api, "bob"));
        var eve = await Person.RegisteredAsync(server.Api, "eve");
        await ada.JoinAsync(server.Admin, "Staff", "admins");
        await bob.JoinAsync(server.Admin, "staff");
        await eve.JoinAsync(server.Admin, "staff");
        (await eve.Api.DeleteAsync("/v1/me")).Is(204);
        await Person.RegisteredAsync(server.Api, "abe");

        var first = (await server.Admin.GetAsync($"{Groups}?limit=1")).As<Page<Group>>();
        var second = (await server.Admin.GetAsync($"{Groups}?limit=1&cursor={first.NextCursor}")).As<Page<Group>>();

        Assert.Equal([("admins", 1), ("Staff", 2)], first.Items.Concat(second.Items).Select(group => (group.Name, group.MemberCount)));
        Assert.Null(second.NextCursor);
        Assert.Equal("ada,bob", await MembersAsync("group=STAFF"));
        Assert.Equal("ada", await MembersAsync("group=staff&limit=1"));
        Assert.Equal("ada", await MembersAsync("group=staff&search=a"));
        Assert.Equal("", await MembersAsync("group=nobody"));
        (await server.Admin.GetAsync("/v1/admin/users?group=")).IsRefused(400, "invalid_request");

        async Task<string> MembersAsync(string query) =>
            string.Join(',', (await server.Admin.GetAsync($"/v1/admin/users?{query}")).As<Page<User>>().Items.Select(u => u.Username));
    }

    [Theory]
    [BothStores]
    public async Task A_user_shows_their_passkey_count_and_last_sign_in_to_an_admin_only(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var invited = (await server.Admin.PostAsync("/v1/admin/enrollments", new { username = "ada" })).As<AdminEnrollment>(201);
        var (ada, path) = (new Person(server.Api, "ada"), $"/v1/admin/users/{invited.User.Id}");
        Assert.Equal((0, null), (invited.User.PasskeyCount, invited.User.LastSignInAt));

        (await ada.RegisterAsync(new(EnrollmentToken: invited.EnrollmentToken))).Is(201);
        Assert.Equal((1, ada.Latest.Passkey.CreatedAt), await ShownAsync());

        server.Clock.Advance(TimeSpan.FromHours(1));
        (await ada.LogInAsync()).Is(200);
        Assert.Equal((null, null), (ada.Latest.User.PasskeyCount, ada.Latest.User.LastSignInAt));
        server.Clock.Advance(TimeSpan.FromHours(1));
        (await server.Admin.DeleteAsync($"{path}/passkeys")).Is(204);
        Assert.Equal((0, ada.Latest.Passkey.LastUsedAt), await ShownAsync());

        async Task<(int?, DateTime?)> ShownAsync()
        {
            var user = (await server.Admin.GetAsync(path)).As<User>();
            return (user.PasskeyCount, user.LastSignInAt);
        }
    }

    [Theory]
    [BothStores]
    public async Task An_invitation_adds_groups_but_not_to_whoever_holds_the_name(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var (name, holder) = ($"G{Guid.NewGuid()}", await Person.RegisteredAsync(server.Api));
        var newcomer = new Person(server.Api);
        Task<Answer> InviteAsync(Person whom, bool? existing = null) => server.Admin.PostAsync(
            "/v1/admin/enrollments", new { whom.Username, groups = new[] { name.ToLowerInvariant(), name }, existing });

        Assert.Contains("no group", (await InviteAsync(newcomer)).IsRefused(400, "invalid_request"));
        (await server.Admin.PutAsync($"{Groups}/{name}")).Is(201);
        var invited = (await InviteAsync(newcomer)).As<AdminEnrollment>(201);
        (await newcomer.RegisterAsync(new(EnrollmentToken: invited.EnrollmentToken))).Is(201);

        Assert.True(invited.Created);
        Assert.Equal([name], invited.User.Groups);
        Assert.Equal([name], GroupsIn(newcomer.Latest.AccessToken)!);
        Assert.Contains("existing", (await InviteAsync(holder)).IsRefused(409, "username_taken"));
        Assert.Equal(["passkey_added", "user_created"], await holder.EventTypesAsync());
        Assert.Equal([name], (await InviteAsync(holder, existing: true)).As<AdminEnrollment>(201).User.Groups);
    }

    [Theory]
    [BothStores]
    public async Task Racing_changes_neither_fail_nor_pass_the_most_groups(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        var names = Enumerable.Range(0, MembershipRow.MaxPerUser + 4).Select(i => $"{ada.Id}.{i}").ToArray();
        await ada.JoinAsync(server.Admin, names[8..]);

        var made = await Task.WhenAll(names[..8].Concat(names[..8]).Select(name => server.Admin.PutAsync($"{Groups}/{name}")));
        var joined = await Task.WhenAll(names[..8].Select(name => server.Admin.PutAsync($"{Groups}/{name}/members/{ada.Id}")));

        Assert.Equal((8, 8), (made.Count(answer => answer.Status == 201), made.Count(answer => answer.Status == 200)));
        Assert.Equal((4, 4), (joined.Count(answer => answer.Status == 204), joined.Count(answer => answer.Code == "too_many_groups")));
        (await server.Admin.PostAsync("/v1/admin/enrollments", new { username = $"{ada.Id}", groups = names }))
            .IsRefused(409, "too_many_groups");
    }

    [Theory]
    [InlineData("two%20words")]
    [InlineData("a,b")]
    [InlineData("gr%C3%BCn")]
    [InlineData("a%00")]
    [InlineData("a2345678901234567890123456789012345678901234567890123456789012345")]
    public async Task A_name_outside_the_rule_is_refused_with_the_rule(string name)
    {
        var admin = (await TestServer.SharedAsync()).Admin;
        string[] groups = [Uri.UnescapeDataString(name)];

        Assert.Contains("1 to 64", (await admin.PostAsync("/v1/admin/enrollments", new { username = "x", groups })).Is(400).Body);
        (await admin.PutAsync($"{Groups}/{name}")).Is(400);
    }

    private static string[]? GroupsIn(string token) =>
        JsonNode.Parse(Base64Url.DecodeFromChars(token.Split('.')[1]))!["groups"]?.AsArray().GetValues<string>().ToArray();
}
