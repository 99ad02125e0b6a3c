using PasskeyServer.Contracts;
using PasskeyServer.Tests.Features.Admin;
using PasskeyServer.Tests.Hosting;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Enrollments;

/// <summary>Whose an address is.</summary>
public sealed class AddressTests : IAsyncLifetime
{
    private Inbox _inbox = null!;

    public async ValueTask InitializeAsync() => _inbox = await Inbox.StartAsync();

    public ValueTask DisposeAsync() => _inbox.DisposeAsync();

    [Theory]
    [BothStores]
    public async Task A_link_to_an_address_dies_with_the_session_that_asked_even_if_that_signed_out_first(Store store)
    {
        await using var server = await TestServer.StartAsync(store, _inbox.Variables);
        var ada = await Person.RegisteredAsync(server.Api);
        var bySignedOut = await AskAsync(ada, "one@intruder.example");
        (await ada.Api.PostAsync("/v1/session/logout")).Is(204);
        (await ada.LogInAsync()).Is(200);
        var (byRevoked, revoked) = (await AskAsync(ada, "two@intruder.example"), WithdrawalTests.SessionOf(ada));
        (await ada.LogInAsync()).Is(200);
        var byOwner = await AskAsync(ada, "ada@example.org");

        (await ada.Api.DeleteAsync($"/v1/me/sessions/{revoked}")).Is(204);

        (await ada.Api.PostAsync("/v1/me/email/verify", new { token = byRevoked })).IsRefused(400, "enrollment_invalid");
        (await ada.Api.PostAsync("/v1/me/email/verify", new { token = bySignedOut })).IsRefused(400, "enrollment_invalid");
        (await ada.Api.PostAsync("/v1/me/email/verify", new { token = byOwner })).Is(200);
    }

    [Theory]
    [BothStores]
    public async Task The_owner_of_a_mailbox_gets_its_name_and_whoever_had_it_keeps_their_passkey(Store store)
    {
        await using var server = await TestServer.StartAsync(store, _inbox.Variables);
        Person[] holders = [await Person.RegisteredAsync(server.Api, "eve@corp.example"), await Person.RegisteredAsync(server.Api)];
        server.Change(("registration", "email"));
        var eve = new Person(server.Api, "eve@corp.example");

        (await server.Api.PostAsync("/v1/email/link", new { email = eve.Username })).Is(202);
        (await eve.RegisterAsync(new(EnrollmentToken: (await _inbox.NextAsync()).Token))).Is(201);
        var user = (await eve.LogInAsync()).As<SignIn>().User;
        var moved = (await eve.Api.PostAsync("/v1/me/email/verify", new { token = await AskAsync(eve, holders[1].Username) })).As<User>();

        Assert.Equal((eve.Username, eve.Username, holders[1].Username), (user.Username, user.Email, moved.Username));
        foreach (var holder in holders)
        {
            var id = holder.Id;
            var former = (await holder.LogInAsync(new())).As<SignIn>().User;
            Assert.Equal((id, null, false), (former.Id, former.Email, former.Username.Contains('@')));
            Assert.NotEqual(id, user.Id);
        }
    }

    [Theory]
    [BothStores("eva@mühle.example", "eva@xn--mhle-0ra.example")]
    [BothStores("eva@xn--mhle-0ra.рф", "EVA@MÜHLE.xn--p1ai")]
    public async Task The_spellings_of_a_domain_are_one_address(Store store, string first, string second)
    {
        await using var server = await TestServer.StartAsync(store, [.. _inbox.Variables, ("registration", "email")]);
        var invitation = await InvitationTests.InviteAsync(server, new { username = first, email = first });
        var eva = new Person(server.Api);

        (await server.Admin.PostAsync("/v1/admin/enrollments", new { username = "other", email = second })).IsRefused(409, "email_taken");
        (await server.Api.PostAsync("/v1/email/link", new { email = second })).Is(202);
        (await eva.RegisterAsync(new(EnrollmentToken: (await _inbox.NextAsync()).Token))).Is(201);

        Assert.Equal(invitation.User.Id, (await eva.LogInAsync(new(second))).As<SignIn>().User.Id);
        Assert.Single((await server.Admin.GetAsync($"/v1/admin/users?search={Uri.EscapeDataString(second)}")).As<Page<User>>().Items);
    }

    [Theory]
    [BothStores]
    public async Task Two_spellings_at_once_make_one_account(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        for (var round = 0; round < 10; round++)
        {
            var name = Guid.NewGuid().ToString("N");
            var answers = await Task.WhenAll(((string[])[$"{name}@mühle.example", $"{name}@xn--mhle-0ra.example"]).Select(email =>
                server.Admin.PostAsync("/v1/admin/enrollments", new { username = email, email })));

            Assert.Single(answers.Select(answer => answer.As<AdminEnrollment>(201)), invitation => invitation.Created);
        }
    }

    [Theory]
    [BothStores]
    public async Task The_spellings_of_an_address_are_one_username_too(Store store)
    {
        await using var server = await TestServer.StartAsync(store, [.. _inbox.Variables, ("editable_names", "all")]);
        var (holder, eva) = (new Person(server.Api, "eva@mühle.example"), new Person(server.Api, "eva@xn--mhle-0ra.example"));
        var late = await eva.PrepareRegistrationAsync();
        (await holder.RegisterAsync()).Is(201);

        (await server.Api.PostAsync("/v1/register/verify", late)).IsRefused(409, "username_taken");
        (await (await Person.RegisteredAsync(server.Api)).Api.PatchAsync("/v1/me", new { eva.Username })).IsRefused(409, "username_taken");
        Assert.Equal(holder.Id, (await InvitationTests.InviteAsync(server, new { eva.Username, existing = true })).User.Id);

        server.Change(("registration", "email"));
        (await server.Api.PostAsync("/v1/email/link", new { email = eva.Username })).Is(202);
        (await eva.RegisterAsync(new(EnrollmentToken: (await _inbox.NextAsync()).Token))).Is(201);
        Assert.Equal(eva.Id, (await eva.LogInAsync(new(holder.Username))).As<SignIn>().User.Id);
    }

    [Fact]
    public async Task A_name_that_an_admin_gave_is_not_taken_from_its_account()
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, [.. _inbox.Variables, ("registration", "email")]);
        await InvitationTests.InviteAsync(server, new { username = "ada@example.org" });

        (await server.Api.PostAsync("/v1/email/link", new { email = "ada@example.org" })).Is(202);

        (await EnrollmentTests.ChallengeAsync(server, (await _inbox.NextAsync()).Token)).IsRefused(409, "username_taken");
    }

    private async Task<string> AskAsync(Person person, string email)
    {
        (await person.Api.PostAsync("/v1/me/email", new { email })).Is(202);
        return (await _inbox.NextToAsync(email)).Token;
    }
}
