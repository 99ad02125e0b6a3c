using PasskeyServer.Contracts;
using PasskeyServer.Tests.Features.Transfer;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Admin;

/// <summary>How someone becomes an admin, and what then no longer leads into their account.</summary>
public class AdminRoleTests
{
    private const string Enrollments = "/v1/admin/enrollments";

    [Theory]
    [BothStores]
    public async Task The_grant_cancels_what_was_begun_before_it_and_mail_recovers_nothing_after_it(Store store)
    {
        await using var inbox = await Inbox.StartAsync();
        await using var server = await TestServer.StartAsync(store, inbox.Variables);
        var (ada, bob) = (await WithAddressAsync(server), await WithAddressAsync(server));
        (await server.Api.PostAsync("/v1/email/link", new { email = ada.Username })).Is(202);
        string[] tokens =
        [
            (await inbox.NextToAsync(ada.Username)).Token,
            (await ada.Api.PostAsync("/v1/me/enrollments")).As<Enrollment>(201).EnrollmentToken,
            (await ada.Api.PostAsync("/v1/me/recovery-codes")).As<RecoveryCodes>(201).Codes[0],
            (await server.Admin.PostAsync(Enrollments, new { ada.Username, existing = true })).As<AdminEnrollment>(201).EnrollmentToken,
        ];
        var byLink = await ada.PrepareRegistrationAsync(new(EnrollmentToken: tokens[1]));
        var adding = (await ada.Api.PostAsync("/v1/me/passkeys/challenge")).As<CreationChallengeResponse>();

        await ada.SetAdminAsync(server.Admin, true);

        foreach (var enrollmentToken in tokens)
        {
            (await server.Api.PostAsync("/v1/register/challenge", new { enrollmentToken })).IsRefused(400, "enrollment_invalid");
        }

        (await server.Api.PostAsync("/v1/register/verify", byLink)).IsRefused(400, "enrollment_invalid");
        var added = new AddPasskeyRequest(adding.Ceremony, bob.Authenticator.Create(adding.PublicKey));
        (await ada.Api.PostAsync("/v1/me/passkeys/verify", added)).IsRefused(403, "console_session_required");
        (await ada.Api.GetAsync($"/auth/register_start/{ada.Username}")).IsRefused(409, "username_taken");

        (await server.Api.PostAsync("/v1/email/link", new { email = ada.Username })).Is(202);
        (await server.Api.PostAsync("/v1/email/link", new { email = bob.Username })).Is(202);
        Assert.Equal(bob.Username, (await inbox.NextAsync()).Message.To.Mailboxes.Single().Address);
    }

    [Theory]
    [BothStores]
    public async Task An_invitation_makes_an_admin_but_not_of_whoever_took_the_name_first(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var (ada, eve) = (new Person(server.Api), await Person.RegisteredAsync(server.Api));

        var made = (await server.Admin.PostAsync(Enrollments, new { ada.Username, admin = true })).As<AdminEnrollment>(201);
        (await ada.RegisterAsync(new(EnrollmentToken: made.EnrollmentToken))).Is(201);
        (await ada.LogInAsync()).Is(200);
        Assert.True(ada.Latest.User.Admin);
        var again = await server.Admin.PostAsync(Enrollments, new { ada.Username, admin = false, existing = true });
        Assert.True(again.As<AdminEnrollment>(201).User.Admin);

        (await server.Admin.PostAsync(Enrollments, new { eve.Username, admin = true })).IsRefused(409, "username_taken");
        Assert.False((await server.Admin.GetAsync($"/v1/admin/users/{eve.Id}")).As<User>().Admin);
        Assert.Null((await eve.Api.GetAsync("/v1/me")).As<User>().Admin);

        var meant = await server.Admin.PostAsync(Enrollments, new { eve.Username, admin = true, existing = true });
        (await server.Api.PostAsync("/v1/register/challenge", new { meant.As<AdminEnrollment>(201).EnrollmentToken })).Is(200);
        await eve.OpenConsoleAsync();
    }

    [Fact]
    public async Task An_old_passkey_check_is_enough_only_for_changes_that_give_nobody_a_way_in()
    {
        await using var server = await TestServer.StartAsync();
        var console = await (await Person.AdminAsync(server)).OpenConsoleAsync();
        var (bob, off) = (await Person.RegisteredAsync(server.Api), await Person.AdminAsync(server));
        server.Clock.Jump(TimeSpan.FromSeconds(301));
        Task<Answer> PatchAsync(Person whom, object change) => console.PatchAsync($"/v1/admin/users/{whom.Id}", change);

        (await PatchAsync(bob, new { bob.Username, displayName = "Bob", email = "", externalId = "", admin = false })).Is(200);
        (await PatchAsync(bob, new { disabled = true })).Is(200);
        (await PatchAsync(off, new { admin = true, disabled = true })).Is(200);

        (await PatchAsync(off, new { disabled = false })).IsRefused(403, "reauthentication_required");
        object[] waysIn =
        [
            new { admin = true }, new { email = "eve@example.org" }, new { externalId = "7" }, new { username = "eve" },
            new { disabled = false }, new { claims = new { role = "owner" } },
        ];
        foreach (var change in waysIn)
        {
            (await PatchAsync(bob, change)).IsRefused(403, "reauthentication_required");
        }
    }

    [Theory]
    [BothStores]
    public async Task The_trail_names_the_admin_to_admins_alone_and_keeps_only_the_id_of_an_erased_one(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var (ada, bob) = (await Person.AdminAsync(server), await Person.RegisteredAsync(server.Api));
        async Task<(string, string, string?, string?, bool)> NewestAsync(ApiClient reader, string path)
        {
            var newest = (await reader.GetAsync(path)).As<Page<AuditEvent>>().Items[0];
            return (newest.Type, newest.Actor, newest.ActorId, newest.ActorName, newest.Address is not null);
        }

        var console = await ada.OpenConsoleAsync();
        await bob.SetAdminAsync(console, true);

        var trail = $"/v1/admin/events?userId={bob.Id}";
        Assert.Equal(("admin_granted", "admin", ada.Id, ada.Username, true), await NewestAsync(console, trail));
        Assert.Equal(("admin_granted", "admin", null, null, false), await NewestAsync(bob.Api, "/v1/me/events"));

        (await console.DeleteAsync($"/v1/admin/users/{ada.Id}")).Is(204);
        Assert.Equal(("admin_granted", "admin", ada.Id, null, false), await NewestAsync(server.Admin, trail));
        Assert.Equal(("user_deleted", "admin", ada.Id, null, false), await NewestAsync(server.Admin, $"/v1/admin/events?userId={ada.Id}"));
    }

    [Fact]
    public async Task Commands_grant_it_an_export_carries_it_and_no_import_adds_an_ordinary_passkey_to_an_admin()
    {
        await using var server = await TestServer.StartAsync();
        await using var other = await TestServer.StartAsync();
        var (ada, bob) = (await Person.RegisteredAsync(server.Api), await Person.RegisteredAsync(server.Api));
        Assert.Contains("\"admin\":true", (await server.RunAsync("users", "set", ada.Id, "--admin", "--json")).Output);
        Assert.Contains("new admin account cy", (await server.RunAsync("users", "invite", "cy", "--admin")).Output);
        Assert.Contains("\"admin\":false", (await server.RunAsync("users", "set", "cy", "--admin", "false", "--json")).Output);
        async Task<ImportRun> MoveAsync()
        {
            var path = server.NewPath();
            Assert.Equal(0, (await server.RunAsync("export", path)).ExitCode);
            return await other.ImportAsync(path);
        }

        (await MoveAsync()).Adds(users: 3, passkeys: 2);
        var moved = (await other.Admin.GetAsync("/v1/admin/users")).As<Page<User>>().Items;
        Assert.Equal([ada.Id], moved.Where(user => user.Admin == true).Select(user => user.Id));

        await bob.SetAdminAsync(other.Admin, true);
        (await bob.AddPasskeyAsync(new(server.Url))).Is(201);
        (await MoveAsync()).Adds(users: 0, passkeys: 0, leftOut: 1).Says("would open the console");
    }

    private static async Task<Person> WithAddressAsync(TestServer server)
    {
        var person = await Person.RegisteredAsync(server.Api);
        (await server.Admin.PatchAsync($"/v1/admin/users/{person.Id}", new { email = person.Username })).Is(200);
        return person;
    }
}
