using Microsoft.EntityFrameworkCore;
using PasskeyServer.Tests.Features.Admin;
using PasskeyServer.TestSupport;
using SmtpServer.Protocol;

namespace PasskeyServer.Tests.Features.Enrollments;

/// <summary>Someone who is signed in learns that a mail was not sent. A stranger does not.</summary>
public sealed class MailFailureTests : IAsyncLifetime
{
    private const string Address = "ada@example.org";

    private static readonly object s_invitation = new { username = "ada", email = Address, sendMail = true };

    private Inbox _inbox = null!;
    private int _clients;

    private static (string, string) Down => ("smtp_url", $"smtp://127.0.0.1:{Machine.FreePort()}");

    public async ValueTask InitializeAsync() => _inbox = await Inbox.StartAsync();

    public ValueTask DisposeAsync() => _inbox.DisposeAsync();

    [Theory]
    [BothStores]
    public async Task A_user_is_told_of_a_refusal_an_outage_and_a_used_up_quota_of_which_an_outage_takes_nothing(Store store)
    {
        await using var server = await StartAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);

        server.Change(Down);
        for (var i = 0; i < 4; i++)
        {
            (await AskAsync(ada)).IsRefused(503, "mail_unavailable");
        }

        server.Change(_inbox.Variables[0]);
        _inbox.Refusals.Enqueue(SmtpReplyCode.Aborted);
        _inbox.Refusals.Enqueue(SmtpReplyCode.MailboxUnavailable);
        (await AskAsync(ada)).IsRefused(503, "mail_unavailable");
        (await AskAsync(ada)).IsRefused(400, "mail_refused");
        Assert.False(await server.Database.ReadAsync(db => db.Enrollments.AnyAsync()));

        (await AskAsync(ada)).Is(202);
        (await AskAsync(ada)).Is(202);
        var limited = await AskAsync(ada);
        limited.IsRefused(429, "mail_limited");
        Assert.Equal("900", limited.Header("Retry-After"));
        (await ada.Api.PostAsync("/v1/me/email/verify", new { (await _inbox.NextAsync()).Token })).Is(200);
    }

    [Fact]
    public async Task A_mail_server_that_hangs_is_given_ten_seconds()
    {
        await using var server = await StartAsync(Store.Sqlite);
        var ada = await Person.RegisteredAsync(server.Api);
        _inbox.Gate = new TaskCompletionSource().Task;

        var asking = AskAsync(ada);
        await Eventually.TrueAsync(() => Task.FromResult(_inbox.Arrivals > 0), () => server.Log);
        server.Clock.Advance(TimeSpan.FromSeconds(10));

        (await asking).IsRefused(503, "mail_unconfirmed");
    }

    [Fact]
    public async Task A_connection_that_drops_after_the_message_leaves_its_link_working_and_everyone_is_told_it_may_have_been_sent()
    {
        await using var server = await StartAsync(Store.Sqlite);
        var bob = await Person.RegisteredAsync(server.Api);
        _inbox.HangsUp = true;

        Assert.Contains("may have been sent", (await AskAsync(bob)).IsRefused(503, "mail_unconfirmed"));
        (await bob.Api.PostAsync("/v1/me/email/preview", new { (await _inbox.NextAsync()).Token })).Is(200);
        Assert.Equal("unconfirmed", (await InvitationTests.InviteAsync(server, s_invitation)).Mail!.Status);
        Assert.Contains("may have been sent", (await server.RunAsync("users", "invite", "ada", "--mail")).Error);
    }

    [Fact]
    public async Task An_admin_is_told_what_became_of_the_mail_and_gets_the_link_in_any_case()
    {
        await using var server = await StartAsync(Store.Sqlite);
        _inbox.Refusals.Enqueue(SmtpReplyCode.MailboxUnavailable);
        _inbox.Refusals.Enqueue(SmtpReplyCode.Aborted);

        var refused = (await server.Admin.PostAsync("/v1/admin/enrollments", s_invitation)).Is(201).Json;
        var delayed = (await server.Admin.PostAsync("/v1/admin/enrollments", s_invitation)).Is(201).Json;

        Assert.Equal(("failed", "retrying"), ((string?)refused["mail"]?["status"], (string?)delayed["mail"]?["status"]));
        Assert.Contains("550", (string?)refused["mail"]!["cause"]);
        (await EnrollmentTests.ChallengeAsync(server, (string)delayed["enrollmentToken"]!)).Is(200);
        server.Clock.Advance(TimeSpan.FromSeconds(5));
        Assert.Equal((string?)delayed["url"], (await _inbox.NextAsync()).Link);
        Assert.Equal(new("sent"), (await InvitationTests.InviteAsync(server, s_invitation)).Mail);
    }

    [Fact]
    public async Task The_command_mails_the_link_and_prints_it_also_when_that_fails()
    {
        await using var server = await TestServer.CreateAsync(Store.Sqlite, _inbox.Variables);

        var sent = await server.RunAsync("users", "invite", "ada", "--email", Address, "--mail");
        Assert.Equal(0, sent.ExitCode);
        Assert.Contains((await _inbox.NextAsync()).Link, sent.Output);

        server.Set(Down);
        var failed = await server.RunAsync("users", "invite", "ada", "--mail");
        Assert.Equal(1, failed.ExitCode);
        Assert.Contains("#enroll=", failed.Output);
        Assert.Contains("The mail was not sent", failed.Error);
    }

    [Fact]
    public async Task A_stranger_gets_the_same_answer_whatever_becomes_of_the_mail()
    {
        await using var server = await StartAsync(Store.Sqlite);
        await InvitationTests.InviteAsync(server, new { username = "ada", email = Address });
        server.Change(Down);

        foreach (var email in Enumerable.Repeat(Address, 5).Append("unknown@example.org"))
        {
            Assert.Equal("", (await FromNewClient(server.Api).PostAsync("/v1/email/link", new { email })).Is(202).Body);
        }
    }

    private Task<TestServer> StartAsync(Store store) =>
        TestServer.StartAsync(store, [.. _inbox.Variables, ("rate_limit_per_minute", "300"), ("trusted_proxies", "127.0.0.1,::1")]);

    private ApiClient FromNewClient(ApiClient api) => api.With("X-Forwarded-For", $"192.0.2.{++_clients}");

    private Task<Answer> AskAsync(Person person) => FromNewClient(person.Api).PostAsync("/v1/me/email", new { email = Address });
}
