using Microsoft.EntityFrameworkCore;
using PasskeyServer.Contracts;
using PasskeyServer.Tests.Features.Enrollments;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Admin;

public class InvitationTests
{
    private const string Invite = "/v1/admin/enrollments";

    [Theory]
    [BothStores]
    public async Task A_name_alone_never_invites_to_an_account_that_has_a_passkey(Store store)
    {
        await using var server = await TestServer.StartAsync(store, ("editable_names", "all"));
        var stranger = await Person.RegisteredAsync(server.Api, "ada@corp.example");
        await IsRefusedAsync("ada@corp.example");
        server.Change(("registration", "invite"));
        await IsRefusedAsync("ada@corp.example");
        Assert.Null((await stranger.Api.GetAsync("/v1/me")).As<User>().Email);
        Assert.DoesNotContain("enrollment_created", await stranger.EventTypesAsync());

        var bob = new Person(server.Api);
        (await bob.RegisterAsync(new(EnrollmentToken: (await InviteAsync(server, new { username = "bob" })).EnrollmentToken))).Is(201);
        await IsRefusedAsync("bob");
        (await server.Admin.PostAsync(Invite, new { username = "BOB" })).IsRefused(409, "username_taken");
        Assert.Equal(1, (await server.RunAsync("users", "invite", "bob")).ExitCode);
        Assert.Equal(0, (await server.RunAsync("users", "invite", "bob", "--existing")).ExitCode);

        var meant = await InviteAsync(server, new { stranger.Username, email = "new@corp.example", existing = true });
        Assert.Equal((stranger.Id, "new@corp.example"), (meant.User.Id, meant.User.Email));

        async Task IsRefusedAsync(string username) => Assert.Contains(
            "existing",
            (await server.Admin.PostAsync(Invite, new { username, email = "new@corp.example" })).IsRefused(409, "username_taken"));
    }

    [Theory]
    [BothStores]
    public async Task A_name_alone_does_not_invite_to_an_account_that_a_stranger_can_recover_by_mail(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var path = $"/v1/admin/users/{(await Person.RegisteredAsync(server.Api, "ada")).Id}";
        (await server.Admin.PatchAsync(path, new { email = "stranger@example.org" })).Is(200);
        (await server.Admin.DeleteAsync($"{path}/passkeys")).Is(204);

        Assert.Contains("address", (await server.Admin.PostAsync(Invite, new { username = "ada" })).IsRefused(409, "username_taken"));
        Assert.Equal("ada@example.org", (await InviteAsync(server, new { username = "ada", email = "ada@example.org" })).User.Email);
        (await server.Admin.PostAsync($"{path}/reset", new { keepEmail = true })).Is(204);
        Assert.Equal("ada@example.org", (await InviteAsync(server, new { username = "ada" })).User.Email);
    }

    [Fact]
    public async Task An_earlier_link_does_not_get_the_groups_of_a_later_invitation_by_name()
    {
        await using var server = await TestServer.StartAsync();
        (await server.Admin.PutAsync("/v1/admin/groups/board")).Is(201);
        var first = await InviteAsync(server, new { username = "sam" });

        var second = await InviteAsync(server, new { username = "sam", groups = (string[])["board"] });

        (await EnrollmentTests.ChallengeAsync(server, first.EnrollmentToken)).Is(400);
        (await EnrollmentTests.ChallengeAsync(server, second.EnrollmentToken)).Is(200);
    }

    [Fact]
    public async Task An_address_in_place_of_a_name_finds_its_account_and_makes_no_second()
    {
        await using var server = await TestServer.StartAsync();
        var (ada, username) = (await Person.RegisteredAsync(server.Api), "Ada@example.org");
        (await server.Admin.PatchAsync($"/v1/admin/users/{ada.Id}", new { email = "ada@example.org" })).Is(200);

        (await server.Admin.PostAsync(Invite, new { username })).IsRefused(409, "username_taken");
        (await server.Admin.PostAsync(Invite, new { username, externalId = "7" })).IsRefused(409, "username_taken");
        Assert.Equal(ada.Id, (await InviteAsync(server, new { username, existing = true })).User.Id);
    }

    [Theory]
    [BothStores]
    public async Task The_same_invitation_many_times_at_once_makes_one_account_and_is_never_refused(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        for (var round = 0; round < 20; round++)
        {
            var request = new { username = $"{round}@example.org", email = $"{round}@example.org", externalId = $"{round}" };

            var made = await Task.WhenAll(Enumerable.Range(0, 16).Select(_ => InviteAsync(server, request)));

            Assert.Single(made.Select(invitation => invitation.User.Id).Distinct());
        }
    }

    [Fact]
    public async Task An_address_alone_changes_nothing_about_an_invited_account_of_another_name()
    {
        await using var server = await TestServer.StartAsync();
        await InviteAsync(server, new { username = "child", email = "parent@example.org" });
        var before = await Storage.StorageTests.DumpAsync(server.Database);

        var answer = await server.Admin.PostAsync(Invite, new { username = "parent@example.org", admin = true });

        Assert.Contains("has this e-mail address", answer.IsRefused(409, "username_taken"), StringComparison.Ordinal);
        Assert.Equal(before, await Storage.StorageTests.DumpAsync(server.Database));
    }

    [Theory]
    [BothStores]
    public async Task An_invitation_that_must_create_changes_no_account_that_exists(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var first = await InviteAsync(server, new { username = "tanaka", externalId = "7", existing = false });
        Task<Answer> CreateAsync(string username, string? externalId = null) =>
            server.Admin.PostAsync(Invite, new { username, externalId, email = "new@example.org", admin = true, existing = false });
        var before = await Storage.StorageTests.DumpAsync(server.Database);

        (await CreateAsync("ｔａｎａｋａ")).IsRefused(409, "username_taken");
        (await CreateAsync("tanaka", "7")).IsRefused(409, "username_taken");
        (await CreateAsync("suzuki", "7")).IsRefused(409, "external_id_taken");

        Assert.Equal(before, await Storage.StorageTests.DumpAsync(server.Database));
        Assert.Equal(1, (await server.RunAsync("users", "invite", "tanaka", "--existing", "false")).ExitCode);
        Assert.Equal(0, (await server.RunAsync("users", "invite", "tanaka")).ExitCode);
        (await EnrollmentTests.ChallengeAsync(server, first.EnrollmentToken)).Is(200);
    }

    [Theory]
    [BothStores]
    public async Task A_changed_address_or_a_used_invitation_cancels_the_earlier_invitations(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        List<string> tokens = [];
        foreach (var email in (string[])["ada@exmaple.org", "ada@example.org", "ada@example.org", "ada@example.org"])
        {
            server.Clock.Advance(TimeSpan.FromSeconds(1));
            tokens.Add((await InviteAsync(server, new { username = "ada", email })).EnrollmentToken);
        }

        int[] beforeUse = await StatusesAsync();
        (await new Person(server.Api).RegisterAsync(new(EnrollmentToken: tokens[2]))).Is(201);

        Assert.Equal([400, 200, 200, 200], beforeUse);
        Assert.Equal((int[])[400, 400, 400, 200], await StatusesAsync());

        Task<int[]> StatusesAsync() =>
            Task.WhenAll(tokens.Select(async token => (await EnrollmentTests.ChallengeAsync(server, token)).Status));
    }

    [Fact]
    public async Task A_name_whose_passkeys_are_gone_is_handed_over_without_its_holders_other_ways_in()
    {
        var server = await TestServer.SharedAsync();
        var stranger = await Person.RegisteredAsync(server.Api);
        var code = (await stranger.Api.PostAsync("/v1/me/recovery-codes")).As<RecoveryCodes>(201).Codes[0];
        (await server.Admin.DeleteAsync($"/v1/admin/users/{stranger.Id}/passkeys")).Is(204);

        await InviteAsync(server, new { stranger.Username, email = stranger.Username });

        (await stranger.Api.GetAsync("/v1/me")).IsRefused(401, "unauthenticated");
        (await EnrollmentTests.ChallengeAsync(server, code)).IsRefused(400, "enrollment_invalid");
    }

    [Fact]
    public async Task An_external_id_that_is_stored_with_a_line_break_still_finds_its_user_and_moves_with_them()
    {
        await using var server = await TestServer.StartAsync();
        await using var next = await TestServer.CreateAsync();
        var (ada, file) = (await Person.RegisteredAsync(server.Api), Path.Combine(server.Folder, "users.jsonl"));
        await server.Database.ChangeAsync(db => db.Users.ExecuteUpdateAsync(set => set.SetProperty(u => u.ExternalId, "42\n")));

        Assert.Equal(ada.Id, (await InviteAsync(server, new { ada.Username, externalId = "42\n" })).User.Id);
        Assert.Equal((0, 0), ((await server.RunAsync("export", file)).ExitCode, (await next.RunAsync("import", file)).ExitCode));
        Assert.Contains(ada.Id, (await next.RunAsync("users", "list", "--external-id", "42\n")).Output);
    }

    [Theory]
    [InlineData("42\r\n")]
    [InlineData("\t42")]
    [InlineData("42\u0085")]
    [InlineData("42\u2028")]
    [InlineData("42", 30_001)]
    public async Task An_external_id_is_checked_as_it_is_stored(string text, int paddedTo = 0)
    {
        var server = await TestServer.SharedAsync();
        var (ada, externalId) = (await Person.RegisteredAsync(server.Api), text.PadRight(paddedTo));

        (await server.Admin.PostAsync(Invite, new { username = $"x{ada.Username}", externalId })).IsRefused(400, "invalid_request");
        (await server.Admin.PatchAsync($"/v1/admin/users/{ada.Id}", new { externalId })).IsRefused(400, "invalid_request");
    }

    [Theory]
    [BothStores]
    public async Task An_admin_changes_and_removes_an_external_id_and_an_address(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var (ada, bob) = (await Person.RegisteredAsync(server.Api), await Person.RegisteredAsync(server.Api));
        Task<Answer> SetAsync(Person person, object body) => server.Admin.PatchAsync($"/v1/admin/users/{person.Id}", body);

        var set = (await SetAsync(ada, new { externalId = ada.Id, email = ada.Username })).As<User>();
        (await SetAsync(bob, new { externalId = ada.Id })).IsRefused(409, "external_id_taken");
        (await SetAsync(bob, new { email = ada.Username })).IsRefused(409, "email_taken");
        var removed = (await SetAsync(ada, new { externalId = "", email = "" })).As<User>();

        Assert.Equal((ada.Id, ada.Username, null, null), (set.ExternalId, set.Email, removed.ExternalId, removed.Email));
    }

    internal static async Task<AdminEnrollment> InviteAsync(TestServer server, object request) =>
        (await server.Admin.PostAsync(Invite, request)).As<AdminEnrollment>(201);
}
