using PasskeyServer.Contracts;
using PasskeyServer.Tests.Features.Admin;
using PasskeyServer.Tests.Storage;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Enrollments;

/// <summary>What one account can make of links and mail.</summary>
public sealed class ShareTests : IAsyncLifetime
{
    private const string Last = "last@example.org";

    private Inbox _inbox = null!;
    private int _clients;

    public async ValueTask InitializeAsync() => _inbox = await Inbox.StartAsync();

    public ValueTask DisposeAsync() => _inbox.DisposeAsync();

    [Fact]
    public async Task A_link_overtakes_notices_which_are_capped_for_each_address_and_kind()
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, _inbox.Variables);
        var eve = new Person(server.Api);
        await InvitationTests.InviteAsync(server, new { username = Last, email = Last });
        var invitation = await InvitationTests.InviteAsync(server, new { username = "eve", email = "eve@example.org" });
        var gate = new TaskCompletionSource();
        _inbox.Gate = gate.Task;
        (await eve.RegisterAsync(new(EnrollmentToken: invitation.EnrollmentToken))).Is(201);
        for (var i = 0; i < 20; i++)
        {
            (await eve.AddPasskeyAsync()).Is(201);
        }

        await InvitationTests.InviteAsync(server, new { username = "eve", email = "new@example.org", existing = true });
        (await server.Api.PostAsync("/v1/email/link", new { email = Last })).Is(202);
        gate.SetResult();

        var mails = await ReadUntilAsync(mail => mail.Message.Subject!.Contains("address", StringComparison.Ordinal));
        Assert.Equal((1, 5), (mails.FindIndex(mail => mail.To == Last), mails.Count(mail => mail.To != Last)));
    }

    [Theory]
    [BothStores]
    public async Task The_count_of_links_to_an_address_outlives_the_accounts_that_asked_and_does_not_name_it(Store store)
    {
        await using var server = await StartLimitedAsync(store);
        for (var i = 0; i < 15; i++)
        {
            var eve = await Person.RegisteredAsync(server.Api);
            await AskAsync(eve, i % 2 == 0 ? "victim@mühle.example" : "Victim@xn--mhle-0ra.example", i < 12 ? 202 : 429);
            (await eve.Api.DeleteAsync("/v1/me")).Is(204);
        }

        Assert.DoesNotContain("ictim", await StorageTests.DumpAsync(server.Database));
        await AskAsync(await Person.RegisteredAsync(server.Api), Last);
        Assert.Equal(12, (await ReadUntilAsync(mail => mail.To == Last)).Count);
    }

    [Fact]
    public async Task An_account_mails_ten_addresses_at_most_and_holds_ten_links_for_devices()
    {
        await using var server = await StartLimitedAsync(Store.Sqlite);
        var eve = await Person.RegisteredAsync(server.Api);
        List<string> links = [];
        for (var i = 0; i < 11; i++)
        {
            server.Clock.Advance(TimeSpan.FromSeconds(1));
            await AskAsync(eve, $"{i}@example.org", i < 10 ? 202 : 429);
            links.Add((await eve.Api.PostAsync("/v1/me/enrollments")).As<Enrollment>(201).EnrollmentToken);
        }

        await AskAsync(await Person.RegisteredAsync(server.Api), Last);
        Assert.Equal(10, (await ReadUntilAsync(mail => mail.To == Last)).Count);
        (await EnrollmentTests.ChallengeAsync(server, links[0])).IsRefused(400, "enrollment_invalid");
        (await EnrollmentTests.ChallengeAsync(server, links[1])).Is(200);
    }

    [Fact]
    public async Task Recovery_links_that_a_reset_cancelled_do_not_keep_the_owner_from_a_new_one()
    {
        await using var server = await StartLimitedAsync(Store.Sqlite);
        var ada = (await InvitationTests.InviteAsync(server, new { username = "ada", email = "ada@example.org" })).User;
        for (var i = 0; i < 3; i++)
        {
            (await server.Api.PostAsync("/v1/email/link", new { ada.Email })).Is(202);
            await _inbox.NextAsync();
        }

        (await server.Admin.PostAsync($"/v1/admin/users/{ada.Id}/reset", new { keepEmail = true })).Is(204);
        (await server.Api.PostAsync("/v1/email/link", new { ada.Email })).Is(202);

        (await EnrollmentTests.ChallengeAsync(server, (await _inbox.NextAsync()).Token)).Is(200);
    }

    private Task<TestServer> StartLimitedAsync(Store store) =>
        TestServer.StartAsync(store, [.. _inbox.Variables, ("rate_limit_per_minute", "300"), ("trusted_proxies", "127.0.0.1,::1")]);

    private async Task AskAsync(Person person, string email, int status = 202) =>
        (await person.Api.With("X-Forwarded-For", $"192.0.2.{++_clients}").PostAsync("/v1/me/email", new { email })).Is(status);

    private async Task<List<ReceivedMail>> ReadUntilAsync(Func<ReceivedMail, bool> isEnd) =>
        await _inbox.NextAsync() is var mail && isEnd(mail) ? [] : [mail, .. await ReadUntilAsync(isEnd)];
}
