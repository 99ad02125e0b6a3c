using System.Text.RegularExpressions;
using PasskeyServer.Domain.Returns;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Variables.Providers;

namespace PasskeyServer.Tests.Domain.Returns;

public partial class ReturnAddressTests
{
    private static readonly ServerSettings s_settings = Settings(
        ("rp_id", "example.org"), ("public_url", "https://id.example.org"), ("cookie_domain", "example.org"),
        ("origins", "https://shop.test,http://localhost:5173,https://mühle.test"));

    [Theory]
    [InlineData("https://id.example.org/oauth/authorize?a=%41+b&c=//d#e", "https://id.example.org/oauth/authorize?a=%41+b&c=//d#e")]
    [InlineData("/device?code=1", "https://id.example.org/device?code=1")]
    [InlineData("HTTPS://Shop.Test:443?q", "https://shop.test/?q")]
    [InlineData("http://localhost:5173", "http://localhost:5173/")]
    [InlineData("https://example.org/", "https://example.org/")]
    [InlineData("https://a.wiki.example.org:8443/ü b", "https://a.wiki.example.org:8443/%C3%BC%20b")]
    [InlineData("https://mühle.test/", "https://xn--mhle-0ra.test/")]
    public void An_address_on_a_trusted_site_is_kept_as_browsers_spell_it(string text, string url) =>
        Assert.Equal(url, ReturnAddress.Accept(text, s_settings)?.Url);

    [Theory]
    [InlineData("")]
    [InlineData("https://evil.test/")]
    [InlineData("//evil.test")]
    [InlineData("/\\evil.test")]
    [InlineData("/\t/evil.test")]
    [InlineData("https://evilexample.org/")]
    [InlineData("https://example.org.evil.test/")]
    [InlineData("https://id.example.org@evil.test/")]
    [InlineData("https://evil.test@id.example.org/")]
    [InlineData("https://evil.test\\.example.org/")]
    [InlineData("https://evil.test#.example.org/")]
    [InlineData("https://wiki.example.org./")]
    [InlineData("http://wiki.example.org/")]
    [InlineData("https://shop.test:8443/")]
    [InlineData("https://sub.shop.test/")]
    [InlineData("http://localhost:5174/")]
    [InlineData("javascript://id.example.org/%0Aalert(1)")]
    [InlineData("https://id.example.org/\r\nSet-Cookie: a=b")]
    public void Anything_else_is_dropped(string text) => Assert.Null(ReturnAddress.Accept(text, s_settings));

    [Fact]
    public void Without_a_cookie_domain_a_sibling_host_is_a_stranger() =>
        Assert.Null(ReturnAddress.Accept("https://wiki.example.org/", Settings(("rp_id", "example.org"))));

    [Fact]
    public void No_mix_of_the_usual_disguises_leads_away_from_the_trusted_sites()
    {
        string[] starts = ["https://", "https://", "https://", "http://", "HTTPS://", "https:/", "https:", "//", "/", "", "javascript://"];
        string[] hosts = ["id.example.org", "example.org", "shop.test", "localhost:5173", "evil.test", "evil", "127.0.0.1", "[::1]"];
        string[] joints =
        [
            "", ".", "..", "@", ":", ":443", ":0x50", "/", "//", "\\", "?", "#", ";", "&", "-", " ", "\t", "\r\n", "\0", "%2f", "%40",
            "%00", "%2e", "\u3002", "\uff0f", "\uff20", "\u2100", "\u00ad", "\u200b", "\u202e", "\u0131", "\u212a", "\ud800", "://", "/../",
        ];
        var random = new Random(14);
        string Any(string[] choices) => choices[random.Next(choices.Length)];

        var accepted = 0;
        for (var round = 0; round < 50_000; round++)
        {
            var text = Any(starts) + string.Concat(Enumerable.Range(0, random.Next(1, 4)).Select(_ => Any(hosts) + Any(joints)));
            if (ReturnAddress.Accept(text, s_settings) is { } address)
            {
                accepted++;
                Assert.True(PlainlyTrusted().IsMatch(address.Url), $"{text} became {address.Url}");
                Assert.Equal(address, ReturnAddress.Accept(address.Url, s_settings));
            }
        }

        Assert.InRange(accepted, 1_000, 25_000);
    }

    private static ServerSettings Settings(params (string Name, string Value)[] variables) => LiveSettings.Load(
        variables.ToDictionary(variable => EnvironmentProvider.KeyOf(variable.Name), variable => variable.Value),
        AppContext.BaseDirectory).CurrentValue;

    // So plain that every parser reads the same host from it.
    [GeneratedRegex(@"\A(https://([a-z0-9_-]+\.)*example\.org(:\d+)?|https://shop\.test|http://localhost:5173)/[!-~]*\z")]
    private static partial Regex PlainlyTrusted();
}
