using PasskeyServer.Contracts;
using PasskeyServer.Tests.Features.Enrollments;
using PasskeyServer.Tests.Features.Sessions;
using PasskeyServer.Tests.Platform.Http;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Admin;

public class AdminTests
{
    private const string Invite = "/v1/admin/enrollments";

    [Theory]
    [BothStores]
    public async Task An_external_id_alone_finds_the_user_and_never_links_to_a_namesake(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var squatter = await Person.RegisteredAsync(server.Api);
        var (externalId, username) = (Guid.NewGuid().ToString(), new Person(server.Api).Username);

        (await server.Admin.PostAsync(Invite, new { squatter.Username, externalId })).IsRefused(409, "username_taken");
        (await server.Admin.PostAsync(Invite, new { squatter.Username, externalId = "" })).IsRefused(400, "invalid_request");
        var answers = await Task.WhenAll(Enumerable.Range(0, 6).Select(_ => server.Admin.PostAsync(Invite, new { username, externalId })));
        var made = Assert.Single(answers.Select(answer => answer.As<AdminEnrollment>(201)), enrollment => enrollment.Created);
        var again = (await server.Admin.PostAsync(Invite, new { username = $"x{username}", externalId, email = username }))
            .As<AdminEnrollment>(201);

        Assert.Equal((made.User with { Email = username }, false), (again.User, again.Created));
        (await server.Admin.PostAsync(Invite, new { squatter.Username, externalId })).IsRefused(409, "username_taken");
        (await server.Admin.PostAsync(Invite, new { squatter.Username, email = username, existing = true }))
            .IsRefused(409, "email_taken");
        (await server.Admin.PostAsync(Invite, new { username = $"y{username}", email = username })).IsRefused(409, "email_taken");
    }

    [Theory]
    [BothStores]
    public async Task A_known_name_with_no_external_id_recovers_that_account(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        (await server.Admin.DeleteAsync($"/v1/admin/users/{ada.Id}/passkeys/{ada.Latest.Passkey.Id}")).Is(204);

        var enrollment = (await server.Admin.PostAsync(Invite, new { ada.Username, ttl = 60 })).As<AdminEnrollment>(201);

        Assert.Equal((false, ada.Latest.User.CreatedAt.AddSeconds(60)), (enrollment.Created, enrollment.ExpiresAt));
        (await server.Api.PostAsync("/v1/register/challenge", new { ada.Username })).IsRefused(409, "username_taken");
        Assert.Equal(
            enrollment.User.Id, (await ada.RegisterAsync(new(EnrollmentToken: enrollment.EnrollmentToken))).As<SignIn>(201).User.Id);
        var events = (await ada.Api.GetAsync("/v1/me/events")).As<Page<AuditEvent>>().Items;
        Assert.Equal([("admin", false), ("user", true)], events.Select(e => (e.Actor, e.Address is not null)).Distinct().Order());
    }

    [Theory]
    [BothStores]
    public async Task Disabling_holds_at_once_and_enabling_brings_back_no_session_or_link(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        var link = (await ada.Api.PostAsync("/v1/me/enrollments")).As<Enrollment>(201).EnrollmentToken;
        var code = (await ada.Api.PostAsync("/v1/me/recovery-codes")).As<RecoveryCodes>(201).Codes[0];
        var recovering = await new Person(server.Api).PrepareRegistrationAsync(new(EnrollmentToken: code));

        Assert.True((await server.Admin.PatchAsync($"/v1/admin/users/{ada.Id}", new { disabled = true })).As<User>().Disabled);

        (await ada.LogInAsync()).IsRefused(403, "account_disabled");
        (await server.Api.PostAsync("/v1/register/verify", recovering)).IsRefused(403, "account_disabled");
        (await EnrollmentTests.ChallengeAsync(server, code)).IsRefused(403, "account_disabled");
        (await server.Admin.PostAsync(Invite, new { ada.Username })).IsRefused(403, "account_disabled");
        (await server.Admin.PatchAsync($"/v1/admin/users/{ada.Id}", new { disabled = false })).Is(200);
        (await RefreshTests.RefreshAsync(server, ada.Latest.RefreshToken)).IsRefused(401, "unauthenticated");
        (await EnrollmentTests.ChallengeAsync(server, link)).IsRefused(400, "enrollment_invalid");
        (await ada.LogInAsync()).Is(200);
    }

    [Theory]
    [BothStores]
    public async Task Users_are_listed_in_pages_and_found_by_a_names_start_an_address_or_an_id(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        string[] names = ["a%b", "Ada", "adam", "ad😀", "bob", "Émile"];
        List<User> users = [];
        foreach (var (username, i) in names.Select((name, i) => (name, i)).Reverse())
        {
            var request = new { username, externalId = $"x{i}", email = $"{i}@example.org" };
            users.Insert(0, (await server.Admin.PostAsync(Invite, request)).As<AdminEnrollment>(201).User);
        }

        Assert.Equal(names, await FindAsync("limit=2"));
        Assert.Equal(["Ada", "adam", "ad😀"], await FindAsync("limit=1&search=AD"));
        Assert.Equal(["a%b"], await FindAsync("search=a%25"));
        Assert.Equal(["Émile"], await FindAsync("search=e%CC%81"));
        Assert.Equal(["bob"], await FindAsync("search=4@EXAMPLE.org"));
        Assert.Equal(["adam"], await FindAsync($"search={users[2].Id}"));
        Assert.Equal(["Ada"], await FindAsync("externalId=x1"));
        Assert.Empty(await FindAsync("search=' OR 1=1 --"));

        async Task<IEnumerable<string>> FindAsync(string query) =>
            (await Pages.ReadAllAsync<User>(server.Admin, $"/v1/admin/users?{query}")).Select(user => user.Username);
    }

    [Theory]
    [BothStores]
    public async Task The_audit_trail_has_time_actor_address_and_outcome_and_can_be_filtered(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        (await ada.LogInAsync()).Is(200);
        (await server.Admin.DeleteAsync($"/v1/admin/users/{ada.Id}/sessions")).Is(204);

        var events = await Pages.ReadAllAsync<AuditEvent>(server.Admin, $"/v1/admin/events?userId={ada.Id}&limit=3");

        Assert.Equal(
            ["session_revoked admin", "signed_in user", "passkey_added user", "user_created user"],
            events.Select(e => $"{e.Type} {e.Actor}"));
        Assert.All(
            events,
            e => Assert.Equal(("success", ada.Latest.User.CreatedAt, true), (e.Outcome, e.Time, e.Address is "::1" or "127.0.0.1")));
        Assert.Equal([events[1]], await Pages.ReadAllAsync<AuditEvent>(server.Admin, $"/v1/admin/events?userId={ada.Id}&type=signed_in"));
        Assert.Empty((await server.Admin.GetAsync($"/v1/admin/users/{ada.Id}/sessions")).As<Page<Session>>().Items);
    }

    [Theory]
    [BothStores("users?limit=0", "limit")]
    [BothStores("users?limit=201", "limit")]
    [BothStores("users?limit=many", "limit")]
    [BothStores("users?cursor=AA", "cursor")]
    [BothStores("users?cursor=_w", "cursor")]
    [BothStores("users?search=a%00", "search")]
    [BothStores("users?externalId=%00", "externalId")]
    [BothStores("events?cursor=YWJj", "cursor")]
    [BothStores("events?userId=ada", "userId")]
    [BothStores("events?type=%00", "type")]
    public async Task A_wrong_query_is_named(Store store, string path, string field) =>
        Assert.Contains(
            field, (await (await TestServer.SharedAsync(store)).Admin.GetAsync($"/v1/admin/{path}")).IsRefused(400, "invalid_request"));

    [Fact]
    public async Task The_admin_key_rotates_as_a_list_and_without_one_the_routes_are_not_there()
    {
        await using var server = await TestServer.StartAsync();
        var next = new string('n', 32);
        async Task<int> StatusAsync(string key) => (await server.Api.WithBearer(key).GetAsync("/v1/admin/users")).Status;

        server.Change(("admin_api_key", $"{next},{TestServer.AdminKey}"));
        Assert.Equal((200, 200, 401), (await StatusAsync(next), await StatusAsync(TestServer.AdminKey), await StatusAsync(next[1..])));
        server.Change(("admin_api_key", next));
        Assert.Equal(401, await StatusAsync(TestServer.AdminKey));
        server.Change(("admin_api_key", null));
        Assert.Equal((404, 404), (await StatusAsync(next), await StatusAsync("")));
    }
}
