using PasskeyServer.Tests.Domain.WebAuthn;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Domain.Mail;

public sealed class SmtpLineTests : IDisposable
{
    private const string Ada = "ada@example.org";

    private readonly Workplace _here = new();

    [Fact]
    public async Task A_relay_on_this_machine_that_takes_a_password_only_after_STARTTLS_gets_the_mail()
    {
        await using var inbox = await Inbox.StartAsync(TestAuthority.Root().Signer("mail.example.org"));
        await using var server = await TestServer.StartAsync(Store.Sqlite, [.. inbox.Variables, ("registration", "email")]);

        (await server.Api.PostAsync("/v1/email/link", new { email = Ada })).Is(202);

        Assert.Equal(Ada, (await inbox.NextAsync()).To);
    }

    [Fact]
    public async Task A_private_authority_with_no_revocation_list_serves_once_the_machine_trusts_it()
    {
        var authority = TestAuthority.Root();
        await using var inbox = await Inbox.StartAsync(authority.Signer("localhost"), implicitTls: true);
        await using var server = new ServerProcess(inbox.Variables);
        server.Variables["smtp_url"] = server.Variables["smtp_url"].Replace("smtp:", "smtps:").Replace("127.0.0.1", "localhost");
        _here.Write("authority.pem", authority.ExportCertificatePem());

        var untrusted = await server.RunAsync("doctor", "--mail", Ada);
        server.Environment["SSL_CERT_FILE"] = _here["authority.pem"];
        var trusted = await server.RunAsync("doctor", "--mail", Ada);

        Assert.Matches("fail +mail .*does not trust", untrusted.Output);
        Assert.Matches("ok +mail ", trusted.EnsureSuccess().Output);
        Assert.Equal(Ada, (await inbox.NextAsync()).To);
    }

    [Theory]
    [InlineData("id.example.com", "id.example.com")]
    [InlineData("localhost", "example.org")]
    public async Task The_greeting_is_a_full_domain_name_and_never_a_containers_id(string rpId, string greeting)
    {
        await using var inbox = await Inbox.StartAsync();

        (await TestAsync(inbox, $"rp_id={rpId}")).EnsureSuccess();

        Assert.Equal([greeting], inbox.Greetings);
    }

    [Theory]
    [InlineData("Example, Inc. <no-reply@example.org>", "Example, Inc.")]
    [InlineData("Mühle: Anmeldung <no-reply@example.org>", "Mühle: Anmeldung")]
    [InlineData("Example no-reply@example.org", "Example")]
    public async Task A_sender_that_the_start_accepts_can_send(string sender, string name)
    {
        await using var inbox = await Inbox.StartAsync();

        (await TestAsync(inbox, $"smtp_from={sender}")).EnsureSuccess();

        var from = (await inbox.NextAsync()).Message.From.Mailboxes.Single();
        Assert.Equal((name, "no-reply@example.org"), (from.Name, from.Address));
    }

    [Fact]
    public async Task The_greeting_is_in_ASCII()
    {
        await using var inbox = await Inbox.StartAsync();

        (await TestAsync(inbox, "smtp_from=post@mühle.example")).EnsureSuccess();

        Assert.Equal(["xn--mhle-0ra.example"], inbox.Greetings);
    }

    [Fact]
    public async Task A_password_may_be_pasted_as_it_is_and_another_programs_parameter_is_named()
    {
        await using var inbox = await Inbox.StartAsync();
        var url = inbox.Variables[0].Value.Replace(Uri.EscapeDataString(Inbox.Password), Inbox.Password);

        var doctor = (await TestAsync(inbox, $"smtp_url={url}?pool=true")).EnsureSuccess();

        Assert.Matches("warn +variables +smtp_url.*no effect here: pool", doctor.Output);
    }

    [Fact]
    public async Task The_test_mail_names_what_stopped_it_and_no_password()
    {
        await using var inbox = await Inbox.StartAsync();
        var url = inbox.Variables[0].Value;
        Assert.Matches("fail +mail .*smtp_url is not set", (await _here.RunAsync("doctor", "--mail", Ada)).Output);
        Assert.Equal(2, (await _here.RunAsync("doctor", "--mail", "ada")).ExitCode);

        var wrongPassword = await TestAsync(inbox, $"smtp_url={url.Replace("mailer:", "mailer:hunter2")}");
        var wrongScheme = await TestAsync(inbox, $"smtp_url={url.Replace("smtp:", "smtps:")}");

        Assert.Matches("fail +mail .*refuses the user or the password", wrongPassword.Output);
        Assert.DoesNotContain("hunter2", wrongPassword.Output);
        Assert.Matches("fail +mail .*smtp:// on 587", wrongScheme.Output);
    }

    public void Dispose() => _here.Dispose();

    private Task<ProcessResult> TestAsync(Inbox inbox, string variable) =>
        _here.Set([.. inbox.Variables.Select(pair => $"{pair.Name}={pair.Value}"), variable]).RunAsync("doctor", "--mail", Ada);
}
