using PasskeyServer.TestSupport;
using PasskeyServer.Variables;

namespace PasskeyServer.Tests.Platform.Settings;

public sealed class StartupCheckTests : IDisposable
{
    private readonly Workplace _here = new();

    [Theory]
    [InlineData("Use localhost on this machine", "rp_id=192.168.1.20")]
    [InlineData("is an IP address", "rp_id=::1")]
    [InlineData("Use id.example.org", "rp_id=https://ID.example.org/login")]
    [InlineData("Use id.example.org", "rp_id=id.example.org:8443")]
    [InlineData("no wildcard", "rp_id=*.example.org")]
    [InlineData("Use id.example.org, or a parent domain", "rp_id=example.com", "public_url=https://id.example.org")]
    [InlineData("does not fit public_url", "rp_id=ample.org", "public_url=https://example.org")]
    [InlineData("Use https://app.example.org", "origins=http://app.example.org")]
    [InlineData("Write it as https://app.example.org", "origins=app.example.org")]
    [InlineData("has a path. Use https://example.org", "top_origins=https://example.org/shop")]
    [InlineData("List the app there", "origins=android:apk-key-hash:abc")]
    [InlineData("ABCDE12345.org.example.app", "apple_apps=org.example.app")]
    [InlineData("Copy the SHA256 line", "android_apps=org.example.app=SHA1:AB:CD")]
    [InlineData("Set smtp_url and smtp_from", "registration=email")]
    [InlineData("Did you mean invite?", "registration=invit")]
    [InlineData("Mail needs a sender", "smtp_url=smtp://localhost")]
    [InlineData("PostgreSQL needs one", "database_url=postgres://localhost/db")]
    [InlineData("such as 90s, 15m, 12h or 7d", "session_ttl=a month")]
    [InlineData("Write it as 10.0.0.5", "trusted_proxies=10.1")]
    [InlineData("Use http://localhost:8080", "listen=8080")]
    [InlineData("make a local one with the cert command", "listen=https://localhost:8443")]
    [InlineData("a port of their own", "metrics_listen=http://127.0.0.1:8080")]
    [InlineData("Browsers refuse a cookie", "rp_id=example.org", "cookie_domain=example.com")]
    [InlineData("across 'home'", "rp_id=id.home", "cookie_domain=home")]
    [InlineData("such as example.home,", "rp_id=home", "cookie_domain=.HOME")]
    [InlineData("across 'localhost'", "rp_id=id.localhost", "cookie_domain=localhost")]
    [InlineData("across 'home.arpa'", "rp_id=id.home.arpa", "cookie_domain=home.arpa")]
    [InlineData("such as example.co.uk,", "rp_id=id.example.co.uk", "cookie_domain=co.uk")]
    [InlineData("such as example.gov.uk,", "rp_id=id.example.gov.uk", "cookie_domain=gov.uk")]
    [InlineData("such as example.com.pl,", "rp_id=id.example.com.pl", "cookie_domain=com.pl")]
    [InlineData("Use me.pages.dev", "rp_id=pages.dev", "public_url=https://me.pages.dev")]
    [InlineData("such as me.duckdns.org,", "rp_id=id.me.duckdns.org", "cookie_domain=duckdns.org")]
    [InlineData("Use id.home", "rp_id=home", "public_url=https://id.home")]
    [InlineData("Use me.github.io", "rp_id=github.io", "public_url=https://id.me.github.io")]
    [InlineData("Set attestation_roots or fido_mds", "attestation=required")]
    [InlineData("Set attestation to required", "aaguid_allow=01234567-89ab-cdef-0123-456789abcdef")]
    public void A_wrong_value_is_refused_with_its_fix(string fix, params string[] variables) =>
        Assert.Contains(fix, Assert.Throws<VariableException>(_here.Set(variables).Load).Message, StringComparison.Ordinal);

    [Fact]
    public void A_token_audience_that_would_make_every_access_token_too_long_is_refused() =>
        A_wrong_value_is_refused_with_its_fix("at most 255 characters", $"token_audience={new string('a', 3000)}");

    [Theory]
    [InlineData("localhost", "localhost")]
    [InlineData("id.acme.localhost", "acme.localhost")]
    [InlineData("id.lab.home", "lab.home")]
    [InlineData("example.co.uk", "example.co.uk")]
    [InlineData("id.me.duckdns.org", "me.duckdns.org")]
    public void A_domain_that_browsers_share_across_is_taken_for_the_cookie_and_for_passkeys(string host, string domain)
    {
        var settings = _here.Set($"public_url=https://{host}", $"rp_id={domain}", $"cookie_domain={domain}").Load().CurrentValue;

        Assert.Equal((domain, domain), (settings.WebAuthn.RpId, settings.Sessions.CookieDomain));
    }

    [Theory]
    [InlineData("secret_key=hunter2")]
    [InlineData("admin_api_key=hunter2")]
    [InlineData("smtp_url=user:hunter2@mail")]
    [InlineData("database_url=mysql://user:hunter2@db")]
    public void A_wrong_secret_is_not_shown(string variable) =>
        Assert.DoesNotContain("hunter2", Assert.Throws<VariableException>(_here.Set(variable).Load).Message, StringComparison.Ordinal);

    [Fact]
    public async Task The_start_names_every_mistake_at_once_and_exits_2()
    {
        _here.Set("rp_id=10.0.0.1", "registration=email", "orgins=https://example.org");
        _here.Write(".env", "PASSKEY_VARIABLE_LOG_LEVEL=loud\nnonsense");

        var start = await _here.RunAsync();

        Assert.Equal(2, start.ExitCode);
        Assert.Equal(6, start.Error.TrimEnd().Split('\n').Length);
        Assert.All(
            ["rp_id (", "registration (", "Did you mean PASSKEY_VARIABLE_ORIGINS?", "in .env, line 1", ".env, line 2"],
            expected => Assert.Contains(expected, start.Error, StringComparison.Ordinal));
        Assert.False(Directory.Exists(_here["data"]));
    }

    [Theory]
    [InlineData("https://App.Example.org:443/", "https://app.example.org")]
    [InlineData("https://app.example.org:8443", "https://app.example.org:8443")]
    [InlineData("HTTP://LOCALHOST:80", "http://localhost")]
    [InlineData("https://bücher.example", "https://xn--bcher-kva.example")]
    public void An_origin_is_spelled_as_browsers_send_it(string configured, string sent) =>
        Assert.Contains(sent, _here.Set($"origins={configured}").Load().CurrentValue.WebAuthn.Origins);

    [Fact]
    public void The_two_lines_of_a_Spin_project_serve_a_local_run()
    {
        _here.Write(".env", "export SPIN_VARIABLE_DOMAIN_LOCAL=localhost\nexport SPIN_VARIABLE_DOMAIN_REMOTE=id.example.org # mine\n");

        var site = _here.Load().CurrentValue.WebAuthn;

        Assert.Equal(("localhost", "http://localhost:8080"), (site.RpId, site.PublicUrl));
    }

    public void Dispose() => _here.Dispose();
}
