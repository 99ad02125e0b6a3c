using Microsoft.Extensions.DependencyInjection;
using PasskeyServer.Contracts;
using PasskeyServer.Features.Upkeep;
using PasskeyServer.Storage;
using PasskeyServer.Tests.Features.Admin;
using PasskeyServer.Tests.Features.Webhooks;
using PasskeyServer.Tests.Storage;
using PasskeyServer.TestSupport;
using SmtpServer.Protocol;

namespace PasskeyServer.Tests.Features.Checkup;

/// <summary>What fails in the background is a finding, in the console and in <c>doctor</c>, until it works again.</summary>
public class OperationTests
{
    [Theory]
    [BothStores]
    public async Task A_webhook_that_fails_or_is_paused_with_a_backlog(Store store)
    {
        await using var hooked = await Hooked.StartAsync(store, EventTypes.UserUpdated);
        await hooked.ChangeAsync(new(Url: hooked.Receiver.Url + "?token=hush", Paused: true));
        Assert.Null(await FindAsync(hooked.Server, "webhooks"));

        await hooked.RecordAsync("a1", "b1");
        Assert.Matches($"{hooked.Hook.Id}.* is paused.* 2", await FindAsync(hooked.Server, "webhooks"));

        hooked.Receiver.Answers(posted => posted.Detail == "a1" ? 404 : 200);
        await hooked.ChangeAsync(new(Paused: false));
        await hooked.DeliverAsync();
        var failing = await FindAsync(hooked.Server, "webhooks");
        Assert.Contains("answered 404", failing);
        Assert.DoesNotContain("hush", failing);

        hooked.Receiver.Answers(_ => 200);
        await hooked.DeliverAsync(5);
        Assert.Null(await FindAsync(hooked.Server, "webhooks"));

        await hooked.Receiver.DisposeAsync();
        await hooked.RecordAsync("a2");
        await hooked.DeliverAsync(1);
        Assert.Contains("is failing", await FindAsync(hooked.Server, "webhooks"));
    }

    [Theory]
    [BothStores]
    public async Task Back_channel_logouts_that_fail(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        await using var receiver = await Receiver.StartedAsync();
        var app = await TestApp.AddAsync(server, TestApp.Usual with { BackchannelLogoutUri = receiver.Url });
        var ada = await TestBrowser.SignedInAsync(server);
        await app.SignInAsync(ada);
        await ada.Api.PostAsync("/v1/session/logout");
        Assert.Null(await FindAsync(server, "logouts"));

        receiver.Answers(_ => 500);
        await server.DeliverAsync();
        Assert.Contains(app.Id, await FindAsync(server, "logouts"));

        receiver.Answers(_ => 200);
        await server.DeliverAsync(TimeSpan.FromSeconds(5));
        Assert.Null(await FindAsync(server, "logouts"));
    }

    [Theory]
    [BothStores]
    public async Task Mail_that_is_not_sent(Store store)
    {
        await using var inbox = await Inbox.StartAsync();
        await using var server = await TestServer.StartAsync(store, inbox.Variables);
        await InvitationTests.InviteAsync(server, new { username = "ada", email = "ada@example.org" });
        inbox.Refusals.Enqueue(SmtpReplyCode.Aborted);

        (await server.Api.PostAsync("/v1/email/link", new { email = "ada@example.org" })).Is(202);
        await server.LoggedAsync("will be tried again");

        Assert.Contains("451", await FindAsync(server, "mail"));
        Assert.DoesNotContain("refused by the test", await StorageTests.DumpAsync(server.Database));
        await InvitationTests.InviteAsync(server, new { username = "ada", sendMail = true });
        Assert.Null(await FindAsync(server, "mail"));

        inbox.Refusals.Enqueue(SmtpReplyCode.Aborted);
        await server.RunAsync("users", "invite", "ada", "--mail");
        Assert.Contains("451", await FindAsync(server, "mail"));
        await server.RunAsync("doctor", "--mail", "root@example.org");
        Assert.Null(await FindAsync(server, "mail"));
    }

    [Fact]
    public async Task A_mail_server_that_refuses_one_address_is_not_failing()
    {
        await using var inbox = await Inbox.StartAsync();
        await using var server = await TestServer.StartAsync(Store.Sqlite, inbox.Variables);
        inbox.Refusals.Enqueue(SmtpReplyCode.MailboxUnavailable);
        inbox.Refusals.Enqueue(SmtpReplyCode.MailboxUnavailable);

        await InvitationTests.InviteAsync(server, new { username = "ada", email = "ada@example.org", sendMail = true });
        Assert.Null(await FindAsync(server, "mail"));

        (await server.Api.PostAsync("/v1/email/link", new { email = "ada@example.org" })).Is(202);
        await server.LoggedAsync("A mail was not sent");
        Assert.Null(await FindAsync(server, "mail"));
    }

    [Fact]
    public async Task A_sweep_that_fails_and_a_scrub_that_a_reader_keeps_out()
    {
        await using var server = await TestServer.StartAsync();
        var sweeper = server.Services.GetRequiredService<Sweeper>();
        await using var other = await server.Database.ConnectAsync();
        await server.Database.InsertAsync(new SpentCeremonyRow(DateTime.UnixEpoch, Guid.NewGuid()));
        await other.ScalarAsync("CREATE TRIGGER stuck BEFORE DELETE ON spent_ceremonies BEGIN SELECT RAISE(ABORT, 'out of order'); END");

        await Assert.ThrowsAnyAsync<Exception>(() => sweeper.SweepAsync(default));
        Assert.Contains("out of order", await FindAsync(server, "maintenance"));

        await other.ScalarAsync("DROP TRIGGER stuck");
        await other.ScalarAsync("BEGIN; SELECT count(*) FROM users");
        await sweeper.SweepAsync(default);
        Assert.Contains("write-ahead log", await FindAsync(server, "maintenance"));

        await other.ScalarAsync("ROLLBACK");
        await sweeper.SweepAsync(default);
        Assert.Null(await FindAsync(server, "maintenance"));
    }

    /// <summary>The topic's one finding, if it has any. The console and <c>doctor</c> must agree.</summary>
    private static async Task<string?> FindAsync(TestServer server, string topic)
    {
        var findings = (await server.Admin.GetAsync("/v1/admin/findings")).As<Page<AdminFinding>>().Items;
        var message = findings.SingleOrDefault(finding => finding.Topic == topic)?.Message;
        var warning = (await server.RunAsync("doctor")).Output.Split('\n')
            .SingleOrDefault(line => line.StartsWith($"warn  {topic} ", StringComparison.Ordinal));
        Assert.Equal(message, warning?[$"warn  {topic}".Length..].Trim());
        return message;
    }
}
