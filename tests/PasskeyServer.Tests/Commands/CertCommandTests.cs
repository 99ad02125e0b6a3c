using System.Security.Cryptography.X509Certificates;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Commands;

public sealed class CertCommandTests : IDisposable
{
    private readonly Workplace _here = new();

    [Fact]
    public async Task It_makes_a_certificate_for_the_configured_names_and_the_server_moves_to_HTTPS()
    {
        var made = (await _here.Set("domain_local=passkey.test").RunAsync("cert", "Phone.test", "127.0.0.2")).EnsureSuccess();

        var hosting = _here.Load().CurrentValue.Hosting;
        Assert.Equal("https://localhost:8443", Assert.Single(hosting.Listen).ToString());
        Assert.All(
            ["localhost", "passkey.test", "phone.test", "127.0.0.2"], name => Assert.True(hosting.Certificate!.Leaf.MatchesHostname(name)));
        Assert.Contains($"certutil -user -addstore Root \"{_here["certs/ca.pem"]}\"", made.Output, StringComparison.Ordinal);

        using var chain = new X509Chain { ChainPolicy = { TrustMode = X509ChainTrustMode.CustomRootTrust } };
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.CustomTrustStore.ImportFromPemFile(_here["certs/ca.pem"]);
        Assert.True(chain.Build(hosting.Certificate!.Leaf));
    }

    [Fact]
    public async Task The_only_key_that_it_keeps_is_for_its_owner_alone()
    {
        _here.Write("certs/key.pem", "readable by all");

        (await _here.Set("listen=https://localhost:8443").RunAsync("cert", "--force")).EnsureSuccess();

        var key = Assert.Single(
            Directory.GetFiles(_here["certs"]), file => File.ReadAllText(file).Contains("PRIVATE KEY", StringComparison.Ordinal));
        Assert.True(OperatingSystem.IsWindows() || File.GetUnixFileMode(key) == (UnixFileMode.UserRead | UnixFileMode.UserWrite));
    }

    [Fact]
    public async Task It_does_not_overwrite_a_key_unasked()
    {
        _here.Write("certs/key.pem", "the real one");

        var refused = await _here.RunAsync("cert");

        Assert.Equal((1, "the real one"), (refused.ExitCode, File.ReadAllText(_here["certs/key.pem"])));
        Assert.Contains("--force", refused.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_name_that_is_no_domain_is_wrong_usage() =>
        Assert.Equal(2, (await _here.RunAsync("cert", "https://a.test/")).ExitCode);

    public void Dispose() => _here.Dispose();
}
