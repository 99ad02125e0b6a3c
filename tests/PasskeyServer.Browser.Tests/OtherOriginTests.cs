using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace PasskeyServer.Browser.Tests;

public class OtherOriginTests(Chromium chromium, SharedSite site)
{
    private const string Embed = """
        url => new Promise((onload) => {
            addEventListener('message', ({ data }) => globalThis.heard = JSON.stringify(data));
            const allow = 'publickey-credentials-get; publickey-credentials-create';
            document.body.append(Object.assign(document.createElement('iframe'), { src: url, allow, width: 500, height: 700, onload }));
        }).then(() => {})
        """;

    [Fact]
    public async Task SimpleWebAuthn_and_fetch_are_enough_on_a_listed_origin_and_get_nowhere_on_another()
    {
        var server = await site.StartAsync();
        await using var ada = await Visitor.ArriveAsync(chromium);
        Assert.Equal("simple", await RegisterAndSignInAsync(ada, site.SameSite, server.Url, "simple"));

        ada.Tolerate("blocked by CORS policy");
        var refusal = await Assert.ThrowsAsync<PlaywrightException>(() => RegisterAndSignInAsync(ada, site.Stranger, server.Url, "other"));
        Assert.Contains("Failed to fetch", refusal.Message);
    }

    [Fact]
    public async Task A_listed_page_of_another_site_embeds_the_whole_page_and_an_unlisted_one_cannot()
    {
        var server = await site.StartAsync();
        await using var ada = await Visitor.ArriveAsync(chromium);
        var frame = ada.Page.FrameLocator("iframe");
        await ada.OpenAsync(site.Shop);
        await ada.Page.EvaluateAsync(Embed, server.Url);

        await frame.Locator("#username").FillAsync("embedded");
        await frame.GetByRole(AriaRole.Button, new() { Name = "Register" }).ClickAsync();
        await Expect(frame.Locator(".row")).ToHaveCountAsync(1);
        Assert.Equal("""{"source":"passkey-server","signedIn":true}""", await ada.Page.EvaluateAsync<string>("heard"));

        await frame.GetByRole(AriaRole.Button, new() { Name = "Sign out" }).ClickAsync();
        await frame.GetByRole(AriaRole.Button, new() { Name = "Sign in" }).ClickAsync();
        await Expect(frame.Locator(".row")).ToContainTextAsync("Last used");

        ada.Tolerate("frame-ancestors");
        await ada.OpenAsync(site.Stranger);
        await ada.Page.RunAndWaitForConsoleMessageAsync(
            () => ada.Page.EvaluateAsync(Embed, server.Url),
            new() { Predicate = message => message.Text.Contains("frame-ancestors", StringComparison.Ordinal) });
    }

    [Fact]
    public async Task A_passkey_made_on_a_related_origin_signs_in_at_home_and_an_unrelated_origin_is_told_where_to_go()
    {
        await using var server = new ServerProcess(
            ("listen", $"https://localhost:{chromium.TlsPort}"), ("rp_id", "auth.test"), ("origins", "https://shop.test"),
            ("registration", "open"));
        WriteCertificate(Directory.CreateDirectory(Path.Combine(server.Folder, "certs")).FullName);
        await server.StartAsync();
        await using var ada = await Visitor.ArriveAsync(chromium);

        var name = await ada.JoinAsync("https://shop.test");
        await ada.OpenAsync("https://auth.test");
        await ada.PressAsync("Sign in");
        await ada.SeesAccountOfAsync(name);

        await ada.OpenAsync("https://unrelated.test");
        await ada.PressAsync("Sign in");
        await ada.SeesAsync("Open https://auth.test instead.");
    }

    private static async Task<string> RegisterAndSignInAsync(Visitor visitor, string origin, string server, string username)
    {
        var library = NodePackages.FileOf("@simplewebauthn/browser", "dist/bundle/index.umd.min.js");
        await visitor.OpenAsync(origin);
        await visitor.Page.AddScriptTagAsync(new() { Path = library });
        await visitor.Page.AddScriptTagAsync(new() { Content = Visitor.Script("simplewebauthn-client") });
        return await visitor.Page.EvaluateAsync<string>("options => registerAndSignIn(options)", new { server, username });
    }

    private static void WriteCertificate(string folder)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var certificate = new CertificateRequest("CN=auth.test", key, HashAlgorithmName.SHA256)
            .CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(90));
        File.WriteAllText(Path.Combine(folder, "cert.pem"), certificate.ExportCertificatePem());
        File.WriteAllText(Path.Combine(folder, "key.pem"), key.ExportPkcs8PrivateKeyPem());
    }
}
