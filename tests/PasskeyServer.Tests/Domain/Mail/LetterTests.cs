using System.Net;
using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Domain.Mail;

public sealed class LetterTests : IAsyncLifetime
{
    private Inbox _inbox = null!;

    public async ValueTask InitializeAsync() => _inbox = await Inbox.StartAsync();

    public ValueTask DisposeAsync() => _inbox.DisposeAsync();

    [Theory]
    [BothStores]
    public async Task Whoever_takes_an_account_over_cannot_choose_the_language_of_its_owners_mail(Store store)
    {
        await using var server = await TestServer.StartAsync(store, _inbox.Variables);
        var invited = await server.Admin.PostAsync("/v1/admin/enrollments", new { username = "ada", email = "ada@example.org" });
        var ada = new Person(server.Api.With("Accept-Language", "fr, de-AT;q=0.9"));
        var intruder = new Person(server.Api.With("Accept-Language", "ja"));
        (await ada.RegisterAsync(new(EnrollmentToken: invited.As<AdminEnrollment>(201).EnrollmentToken))).Is(201);
        await NextAsync("de", "Ihrem Konto bei Passkey Server wurde ein Passkey hinzugefügt");

        (await server.Api.With("Accept-Language", "ja").PostAsync("/v1/email/link", new { email = "ada@example.org" })).Is(202);
        var link = await NextAsync("de", "Zurück in Ihr Konto bei Passkey Server");
        (await intruder.RegisterAsync(new(EnrollmentToken: link.Token))).Is(201);
        await NextAsync("de", "Ihr Konto bei Passkey Server wurde wiederhergestellt");
        (await intruder.Api.PostAsync("/v1/me/email", new { email = "eve@example.org" })).Is(202);
        var check = await NextAsync("ja", "Passkey Server のメールアドレスを確認してください");
        (await intruder.Api.PostAsync("/v1/me/email/verify", new { check.Token })).Is(200);

        Assert.Equal("ada@example.org", (await NextAsync("de", "Die Adresse Ihres Kontos bei Passkey Server wurde geändert")).To);
        (await ada.AddPasskeyAsync()).Is(201);
        Assert.Equal("eve@example.org", (await NextAsync("ja", "Passkey Server のアカウントにパスキーが追加されました")).To);
    }

    [Fact]
    public async Task With_no_language_on_record_a_link_follows_the_request_and_a_notice_is_in_English()
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, _inbox.Variables);
        (await server.Admin.PostAsync("/v1/admin/enrollments", new { username = "ada", email = "ada@example.org" })).Is(201);
        var spanish = server.Api.With("Accept-Language", "es-MX");

        (await spanish.PostAsync("/v1/email/link", new { email = "ada@example.org" })).Is(202);
        var link = await NextAsync("es", "Vuelve a entrar en tu cuenta de Passkey Server");
        (await new Person(spanish).RegisterAsync(new(EnrollmentToken: link.Token))).Is(201);

        await NextAsync("en", "Your Passkey Server account was recovered");
    }

    [Fact]
    public async Task Mail_has_the_operators_name_colour_and_words_and_what_users_wrote_stays_text()
    {
        const string Markup = "<a href=\"//evil.example\">{0}</a>";
        await using var server = await TestServer.CreateAsync(Store.Sqlite, _inbox.Variables);
        var french = Path.Combine(Directory.CreateDirectory(Path.Combine(server.Folder, "brand", "locales")).FullName, "fr.json");
        File.WriteAllText(french, """{ "mail.verify.subject": "{0} :\nvotre adresse", "mail.passkey.name": "<Nom> : {0}" }""");
        server.Set(("branding_dir", "brand"), ("accent_color", "#fc0"), ("rp_name", "Café <&> Co"), ("smtp_from", "id@example.org"));
        await server.RestartAsync();
        var ada = await Person.RegisteredAsync(server.Api.With("Accept-Language", "fr"), Markup);

        (await ada.Api.PostAsync("/v1/me/email", new { email = "ada@example.org" })).Is(202);
        var check = await NextAsync("fr", "Café <&> Co : votre adresse");
        (await ada.Api.PostAsync("/v1/me/email/verify", new { check.Token })).Is(200);
        (await ada.AddPasskeyAsync(name: Markup)).Is(201);
        var notice = await _inbox.NextAsync();

        Assert.Equal("Café <&> Co", check.Message.From.Mailboxes.Single().Name);
        Assert.Contains($"<a href=\"{check.Link}\"", check.Message.HtmlBody);
        Assert.Contains("background: #ffcc00; color: #000000", check.Message.HtmlBody);
        Assert.Contains($"<Nom> : {Markup}", notice.Text);
        Assert.Contains($"<Nom> : {Markup}", WebUtility.HtmlDecode(notice.Message.HtmlBody));
        Assert.DoesNotMatch("<Nom|<&|href=\"//", notice.Message.HtmlBody);
    }

    private async Task<ReceivedMail> NextAsync(string language, string subject)
    {
        var mail = await _inbox.NextAsync();
        Assert.Equal((language, subject), (mail.Message.Body!.Headers["Content-Language"], mail.Message.Subject));
        return mail;
    }
}
