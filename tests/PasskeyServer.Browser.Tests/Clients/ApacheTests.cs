using System.Text.RegularExpressions;

namespace PasskeyServer.Browser.Tests.Clients;

public class ApacheTests(Chromium chromium, Provider provider)
{
    [Fact]
    public async Task Mod_auth_openidc_signs_a_member_in_and_out_with_the_values_that_apps_add_prints_and_heeds_the_back_channel()
    {
        using var wiki = new Apache();
        var (callback, goodbye) = ($"{wiki.Origin}/private/callback", $"{wiki.Origin}/goodbye");
        var printed = await provider.RunAsync(
            "apps", "add", "Wiki", "--redirect-uri", callback, "--logout-redirect-uri", goodbye,
            "--backchannel-logout-uri", $"{wiki.BackDoor}/private/callback?logout=backchannel");
        string Value(string label) => Assert.Single(Regex.Matches(printed, $@"(?m)^\s*{label}\s+(\S+)$")).Groups[1].Value;

        wiki.Publish("private/plans", """Plans for <!--#echo var="OIDC_CLAIM_preferred_username" -->""");
        wiki.Publish("goodbye", "Goodbye");
        await wiki.StartAsync(provider, $"""
            OIDCProviderMetadataURL {Value("Issuer")}/.well-known/openid-configuration
            OIDCClientID {Value("Client ID")}
            OIDCClientSecret {Value("Client secret")}
            OIDCRedirectURI {callback}
            OIDCCryptoPassphrase {Guid.NewGuid():N}
            OIDCScope "openid profile groups"
            <Location /private>
                AuthType openid-connect
                Require claim groups:{Member.Group}
            </Location>
            """);
        await using var ada = await Member.JoinAsync(chromium, provider, "reader");

        await ada.Visitor.OpenAsync($"{wiki.Origin}/private/plans?year=2");
        await ada.SignInToAsync("Wiki");
        await ada.AllowAsync("Wiki");
        await ada.SeesAsync($"Plans for {ada.Username}");
        Assert.Equal($"{wiki.Origin}/private/plans?year=2", ada.Page.Url);

        // Nothing but the back channel can tell Apache of this.
        (await provider.Admin.DeleteAsync($"/v1/admin/users/{ada.Id}/sessions")).Is(204);
        await Eventually.TrueAsync(
            async () =>
            {
                await ada.Visitor.OpenAsync($"{wiki.Origin}/private/plans");
                return ada.Page.Url.StartsWith(provider.Issuer, StringComparison.Ordinal);
            },
            () => $"Apache's session lived on:\n{wiki.Log}");
        await ada.SignInToAsync("Wiki");
        await ada.SeesAsync($"Plans for {ada.Username}");

        await ada.Visitor.OpenAsync($"{callback}?logout={Uri.EscapeDataString(goodbye)}");
        await ada.SeesAsync("Goodbye");
        await ada.Visitor.OpenAsync($"{wiki.Origin}/private/plans");
        await Expect(ada.Visitor.Username).ToBeVisibleAsync();
        Assert.DoesNotContain("auth_openidc:error", wiki.Log);
    }
}
