using MailKit.Security;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Mail;
using PasskeyServer.Storage;
using PasskeyServer.TestSupport;
using SmtpServer.Protocol;

namespace PasskeyServer.Tests.Features.Enrollments;

public sealed class MailTests : IAsyncLifetime
{
    private Inbox _inbox = null!;

    public async ValueTask InitializeAsync() => _inbox = await Inbox.StartAsync();

    public ValueTask DisposeAsync() => _inbox.DisposeAsync();

    [Theory]
    [BothStores]
    public async Task An_address_is_verified_then_recovers_the_account_and_is_told_so(Store store)
    {
        await using var server = await TestServer.StartAsync(store, _inbox.Variables);
        var ada = await Person.RegisteredAsync(server.Api, "<b>\"Ada\"</b>");

        (await ada.Api.PostAsync("/v1/me/email", new { email = "Ada@example.org" })).Is(202);
        var check = await _inbox.NextAsync();
        Assert.Equal(("Ada@example.org", $"{server.Url}/#verify-email={check.Token}"), (check.To, check.Link));
        Assert.Equal("Ada@example.org", (await ada.Api.PostAsync("/v1/me/email/preview", new { check.Token })).As<EmailPreview>().Email);
        Assert.Null((await ada.Api.GetAsync("/v1/me")).As<User>().Email);
        Assert.Equal("Ada@example.org", (await ada.Api.PostAsync("/v1/me/email/verify", new { check.Token })).As<User>().Email);
        (await ada.Api.PostAsync("/v1/me/email/verify", new { check.Token })).IsRefused(400, "enrollment_invalid");

        (await LinkAsync(server, "ada@EXAMPLE.org")).Is(202);
        var recovery = await _inbox.NextAsync();
        Assert.Equal("Ada@example.org", recovery.To);
        Assert.Equal(ada.Id, (await new Person(server.Api).RegisterAsync(new(EnrollmentToken: recovery.Token))).As<SignIn>(201).User.Id);

        var notice = await _inbox.NextAsync();
        Assert.Equal("Your Passkey Server account was recovered", notice.Message.Subject);
        Assert.Contains("<b>\"Ada\"</b>", notice.Text);
        (await ada.AddPasskeyAsync(name: "Tablet")).Is(201);
        Assert.Contains("Name: Tablet", (await _inbox.NextAsync()).Text);
        Assert.All((string[])[check.Token, recovery.Token, Inbox.Password], secret => Assert.DoesNotContain(secret, server.Log));
    }

    [Fact]
    public async Task Unknown_unverified_and_disabled_addresses_get_the_same_answer_and_no_mail_while_the_mail_server_hangs()
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, _inbox.Variables);
        await Person.RegisteredAsync(server.Api, "unverified@example.org");
        await InviteAsync(server, "known@example.org");
        var disabled = (await InviteAsync(server, "disabled@example.org")).User;
        (await server.Admin.PatchAsync($"/v1/admin/users/{disabled.Id}", new { disabled = true })).Is(200);
        var gate = new TaskCompletionSource();
        _inbox.Gate = gate.Task;

        foreach (var name in (string[])["known", "unknown", "unverified", "disabled", "known"])
        {
            Assert.Equal("", (await LinkAsync(server, $"{name}@example.org")).Is(202).Body);
        }

        gate.SetResult();
        Assert.Equal(("known@example.org", "known@example.org"), ((await _inbox.NextAsync()).To, (await _inbox.NextAsync()).To));
    }

    [Fact]
    public async Task A_token_that_verifies_an_address_does_nothing_else_and_only_for_the_user_who_asked()
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, _inbox.Variables);
        var (ada, eve) = (await Person.RegisteredAsync(server.Api), await Person.RegisteredAsync(server.Api));
        (await eve.Api.PostAsync("/v1/me/email", new { email = "ada@example.org" })).Is(202);
        var mail = await _inbox.NextAsync();
        var device = (await ada.Api.PostAsync("/v1/me/enrollments")).As<Enrollment>(201).EnrollmentToken;

        Assert.DoesNotContain(eve.Username, mail.Text);
        (await ada.Api.PostAsync("/v1/me/email/preview", new { mail.Token })).IsRefused(400, "enrollment_invalid");
        (await ada.Api.PostAsync("/v1/me/email/verify", new { mail.Token })).IsRefused(400, "enrollment_invalid");
        (await ada.Api.PostAsync("/v1/me/email/verify", new { token = device })).IsRefused(400, "enrollment_invalid");
        (await EnrollmentTests.ChallengeAsync(server, mail.Token)).IsRefused(400, "enrollment_invalid");
        await InviteAsync(server, "ADA@example.org");
        (await eve.Api.PostAsync("/v1/me/email/verify", new { mail.Token })).IsRefused(409, "email_taken");
    }

    [Theory]
    [BothStores]
    public async Task Signing_up_by_mail_makes_the_address_the_username_and_they_change_together(Store store)
    {
        await using var server = await TestServer.StartAsync(store, [.. _inbox.Variables, ("registration", "email")]);
        var ada = new Person(server.Api);
        (await server.Api.PostAsync("/v1/register/challenge", new { username = "ada@example.org" })).IsRefused(403, "registration_closed");

        (await LinkAsync(server, "ada@example.org")).Is(202);
        var user = (await ada.RegisterAsync(new(DisplayName: "Ada", EnrollmentToken: (await _inbox.NextAsync()).Token)))
            .As<SignIn>(201).User;
        Assert.Equal(("ada@example.org", "ada@example.org", "Ada"), (user.Username, user.Email, user.DisplayName));
        (await ada.Api.PatchAsync("/v1/me", new { username = "boss@example.org" })).IsRefused(403, "name_not_editable");
        server.Change(("editable_names", "all"));
        (await ada.Api.PatchAsync("/v1/me", new { username = "boss@example.org" })).IsRefused(400, "invalid_request");

        (await LinkAsync(server, "ada@example.org")).Is(202);
        var mailedToTheOld = (await _inbox.NextAsync()).Token;
        (await ada.Api.PostAsync("/v1/me/email", new { email = "new@example.org" })).Is(202);
        user = (await ada.Api.PostAsync("/v1/me/email/verify", new { (await _inbox.NextAsync()).Token })).As<User>();

        Assert.Equal(("new@example.org", "new@example.org"), (user.Username, user.Email));
        Assert.Equal("ada@example.org", (await _inbox.NextAsync()).To);
        (await EnrollmentTests.ChallengeAsync(server, mailedToTheOld)).IsRefused(400, "enrollment_invalid");
        var overtaken = new EnrollmentRow
        {
            Hash = [1],
            Kind = EnrollmentKind.RecoveryMail,
            UserId = Guid.Parse(user.Id),
            EmailKey = "ada@example.org",
            CreatedAt = user.CreatedAt,
        };
        var mailing = new MailingRow([1], [1], overtaken.Kind, overtaken.UserId, user.CreatedAt);
        var record = new EventRow { Time = user.CreatedAt, Type = "", Actor = "", Outcome = "" };
        Assert.Equal(
            WriteResult.NotFound, await new MailingStore(server.Database).AddAsync(Authority.Standing, overtaken, mailing, null, record));
    }

    [Theory]
    [BothStores]
    public async Task An_address_gets_three_links_in_15_minutes_whoever_asks_and_they_outlast_that(Store store)
    {
        await using var server = await TestServer.StartAsync(
            store, [.. _inbox.Variables, ("rate_limit_per_minute", "300"), ("trusted_proxies", "127.0.0.1,::1")]);
        await InviteAsync(server, "ada@example.org");
        await InviteAsync(server, "last@example.org");

        foreach (var (name, i) in ((string[])["ada", "ADA", "Ada", "adA", "ada", "last"]).Select((name, i) => (name, i)))
        {
            (await server.Api.With("X-Forwarded-For", $"192.0.2.{i}").PostAsync("/v1/email/link", new { email = $"{name}@example.org" }))
                .Is(202);
        }

        ReceivedMail[] mails = [await _inbox.NextAsync(), await _inbox.NextAsync(), await _inbox.NextAsync(), await _inbox.NextAsync()];
        Assert.Equal("last@example.org", mails[3].To);
        server.Clock.Advance(TimeSpan.FromMinutes(15));
        (await EnrollmentTests.ChallengeAsync(server, mails[0].Token)).Is(200);
        (await LinkAsync(server, "ada@example.org")).Is(202);
        Assert.Equal("ada@example.org", (await _inbox.NextAsync()).To);
    }

    [Fact]
    public async Task A_stranger_who_asks_to_verify_an_address_uses_up_only_their_own_share()
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, [.. _inbox.Variables, ("rate_limit_per_minute", "300")]);
        var (ada, eve) = (await Person.RegisteredAsync(server.Api), await Person.RegisteredAsync(server.Api));

        foreach (var (asker, status) in ((Person, int)[])[(eve, 202), (eve, 202), (eve, 202), (eve, 429), (ada, 202)])
        {
            (await asker.Api.PostAsync("/v1/me/email", new { email = "ada@example.org" })).Is(status);
        }

        ReceivedMail[] mails = [await _inbox.NextAsync(), await _inbox.NextAsync(), await _inbox.NextAsync(), await _inbox.NextAsync()];
        (await ada.Api.PostAsync("/v1/me/email/verify", new { mails[3].Token })).Is(200);
    }

    [Fact]
    public async Task An_address_that_an_admin_replaces_is_told()
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, _inbox.Variables);
        await InviteAsync(server, "ada@example.org");

        (await server.Admin.PostAsync("/v1/admin/enrollments", new { username = "ada@example.org", email = "zoë@example.org" })).Is(201);

        var notice = await _inbox.NextAsync();
        Assert.Equal("ada@example.org", notice.To);
        Assert.Contains("By: an administrator", notice.Text);
    }

    [Fact]
    public async Task A_mail_is_tried_again_after_a_passing_refusal_and_not_after_a_final_one()
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, _inbox.Variables);
        await InviteAsync(server, "ada@example.org");
        _inbox.Refusals.Enqueue(SmtpReplyCode.MailboxUnavailable);
        _inbox.Refusals.Enqueue(SmtpReplyCode.Aborted);

        (await LinkAsync(server, "ada@example.org")).Is(202);
        await server.LoggedAsync("A mail was not sent");
        (await LinkAsync(server, "ada@example.org")).Is(202);
        await server.LoggedAsync("tried again in 5 s");
        server.Clock.Advance(TimeSpan.FromSeconds(5));

        (await EnrollmentTests.ChallengeAsync(server, (await _inbox.NextAsync()).Token)).Is(200);
    }

    [Theory]
    [InlineData("a@example.org\r\nBcc: b@example.org")]
    [InlineData("a@example.org, b@example.org")]
    [InlineData("\"A\" <a@example.org>")]
    [InlineData("a\0@example.org")]
    [InlineData("ａda@example.org")]
    [InlineData("ada@straße.example")]
    public async Task Only_one_bare_address_is_taken(string email) =>
        Assert.Contains("'email'", (await LinkAsync(await TestServer.SharedAsync(), email)).IsRefused(400, "invalid_request"));

    [Fact]
    public async Task Without_a_mail_server_none_is_offered()
    {
        var server = await TestServer.SharedAsync();

        Assert.False((await server.Api.GetAsync("/v1/info")).As<ServerInfo>().Mail);
        Assert.Contains("smtp_url", (await LinkAsync(server, "ada@example.org")).IsRefused(404, "not_found"));
    }

    [Theory]
    [InlineData("smtp://mail.example.org", SecureSocketOptions.StartTls)]
    [InlineData("smtps://mail.example.org?starttls=off", SecureSocketOptions.SslOnConnect)]
    [InlineData("smtp://relay:25?starttls=off", SecureSocketOptions.None)]
    [InlineData("smtp://mail.example.org:465", SecureSocketOptions.SslOnConnect)]
    [InlineData("smtp://localhost:25", SecureSocketOptions.StartTlsWhenAvailable)]
    public void Mail_leaves_the_machine_only_under_TLS_unless_that_is_turned_off(string url, SecureSocketOptions expected) =>
        Assert.Equal(expected, SmtpLine.SecurityOf(new Uri(url)));

    private static Task<Answer> LinkAsync(TestServer server, string email) => server.Api.PostAsync("/v1/email/link", new { email });

    private static async Task<AdminEnrollment> InviteAsync(TestServer server, string email) =>
        (await server.Admin.PostAsync("/v1/admin/enrollments", new { username = email, email })).As<AdminEnrollment>(201);
}
