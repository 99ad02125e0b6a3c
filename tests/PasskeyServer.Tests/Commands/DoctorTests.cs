using Microsoft.Extensions.Time.Testing;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Commands;

public sealed class DoctorTests : IDisposable
{
    private const string OnSubdomain = "public_url=https://id.example.org";
    private const string Android = "android_apps=org.example.app=0000000000000000000000000000000000000000000000000000000000000000";

    private readonly Workplace _here = new();

    [Fact]
    public async Task A_new_folder_is_well_and_stays_empty()
    {
        var doctor = (await _here.RunAsync("doctor")).EnsureSuccess();

        Assert.EndsWith("All is well.", doctor.Output.TrimEnd(), StringComparison.Ordinal);
        Assert.Empty(Directory.GetFileSystemEntries(_here.Folder));
    }

    [Theory]
    [InlineData("fail", "domain +https://app.example.org cannot use passkeys.*\n +Set rp_id", "origins=https://app.example.org")]
    [InlineData("ok", "domain +https://example.com is outside example.org", "rp_id=example.org", "origins=https://example.com")]
    [InlineData("warn", "domain .*\n +Forward that path", "rp_id=example.org", OnSubdomain, "origins=https://example.com")]
    [InlineData("warn", "domain +http://localhost:3000 lets any page", "rp_id=example.org", "origins=http://localhost:3000")]
    [InlineData(
        "warn", "domain .* more than 5", "rp_id=example.org",
        "origins=https://a.test,https://b.test,https://c.test,https://d.test,https://e.test,https://f.test")]
    [InlineData("warn", "network .*\n +Behind a proxy, set trusted_proxies", "rp_id=example.org")]
    [InlineData("fail", "network +trusted_proxies holds every address", "trusted_proxies=0.0.0.0/0")]
    [InlineData("warn", "network +Metrics", "metrics_listen=http://0.0.0.0:9464")]
    [InlineData("fail", "apps +Phones cannot fetch https://localhost/.well-known/apple", "apple_apps=ABCDE12345.org.example.app")]
    [InlineData("fail", "apps .* twice.*\n +Write it as ABCDE12345.app ", "rp_id=example.org", "apple_apps=ABCDE12345.ABCDE12345.app")]
    [InlineData("ok", "apps +Android app org.example.app signs in from android:apk-key-hash:A{43}", "rp_id=example.org", Android)]
    [InlineData("warn", "apps +Phones fetch https://example.org/.well-known/assetlinks", "rp_id=example.org", OnSubdomain, Android)]
    public Task A_finding_comes_with_its_fix(string verdict, string finding, params string[] variables)
    {
        _here.Set(variables);
        return AssertFindsAsync(verdict, finding);
    }

    [Theory]
    [InlineData(0, "warn", "This machine does not trust its issuer")]
    [InlineData(-2, "fail", "It is not valid before")]
    [InlineData(810, "warn", "It expires at")]
    [InlineData(821, "fail", "It expired at")]
    public async Task The_certificate_is_checked_against_the_clock(int daysLater, string verdict, string finding)
    {
        await _here.RunAsync("cert");
        _here.Clock = new FakeTimeProvider(DateTimeOffset.UtcNow.AddDays(daysLater));

        await AssertFindsAsync(verdict, $"certificate +{finding}");
    }

    [Fact]
    public async Task The_certificate_must_be_for_the_public_address()
    {
        await _here.RunAsync("cert");
        _here.Set("rp_id=id.example.org");

        await AssertFindsAsync("fail", "certificate +It is not for id.example.org");
    }

    [Fact]
    public async Task A_key_in_dotenv_with_no_prefix_is_pointed_out()
    {
        _here.Write(".env", "RP_ID=example.org");

        await AssertFindsAsync("warn", "variables +RP_ID in .env is ignored.*\n.*PASSKEY_VARIABLE_RP_ID");
    }

    [Fact]
    public async Task A_database_that_is_down_is_named_without_its_password()
    {
        _here.Set($"database_url=postgres://me:hunter2@127.0.0.1:{Machine.FreePort()}/db", $"secret_key={new string('k', 32)}");

        var output = await AssertFindsAsync("fail", "database +PostgreSQL database db .*\n +Check database_url");

        Assert.DoesNotContain("hunter2", output, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Metadata_that_is_no_BLOB_is_a_finding()
    {
        _here.Set("attestation=required", "fido_mds=blob.jwt").Write("blob.jwt", "<html>");

        await AssertFindsAsync("fail", "attestation +The metadata at fido_mds cannot be used.*\n +Check fido_mds");
    }

    [Fact]
    public async Task A_damaged_file_is_a_finding()
    {
        _here.Write("data/passkeys.db", new string('x', 4096));

        await AssertFindsAsync("fail", "database .*not a database");
    }

    [Fact]
    public async Task A_data_folder_that_cannot_be_made_is_a_finding()
    {
        _here.Write("data", "a file");

        await AssertFindsAsync("fail", "database .* cannot be written");
    }

    [Fact]
    public async Task The_keys_must_open_with_the_secret()
    {
        await using var server = await TestServer.StartAsync();
        Assert.Matches(@"ok +keys +All \d+ open with", (await server.RunAsync("doctor")).Output);

        File.Delete(Path.Combine(server.Folder, "data", "secret.key"));

        Assert.Matches("(?s)fail +keys +The keys in the database cannot be opened.*keys reset", (await server.RunAsync("doctor")).Output);
    }

    [Fact]
    public async Task An_empty_PostgreSQL_needs_migrate_which_can_run_twice()
    {
        _here.Set($"database_url={await PostgresServer.CreateDatabaseAsync()}", $"secret_key={new string('k', 32)}");
        await AssertFindsAsync("warn", "database .* lacks .*_Initial");

        var (first, second) = (await _here.RunAsync("migrate"), await _here.RunAsync("migrate"));

        Assert.StartsWith("Applied ", first.EnsureSuccess().Output, StringComparison.Ordinal);
        Assert.StartsWith("Up to date: PostgreSQL", second.EnsureSuccess().Output, StringComparison.Ordinal);
        await AssertFindsAsync("ok", "database .* is up to date");
    }

    public void Dispose() => _here.Dispose();

    private async Task<string> AssertFindsAsync(string verdict, string finding)
    {
        var doctor = await _here.RunAsync("doctor");
        Assert.Matches($"(?m)^{verdict} +{finding}", doctor.Output);
        Assert.Equal(verdict == "fail" ? 1 : 0, doctor.ExitCode);
        return doctor.Output;
    }
}
