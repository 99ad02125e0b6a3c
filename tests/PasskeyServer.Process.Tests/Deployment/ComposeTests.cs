using System.Diagnostics;
using System.Text.RegularExpressions;
using PasskeyServer.Platform.Settings;
using PasskeyServer.TestSupport;

namespace PasskeyServer.ProcessTests.Deployment;

/// <summary>Everything that deploy/up does before it needs a Docker engine, on a copy of the files.</summary>
public sealed partial class ComposeTests : IDisposable
{
    private const string TwoLines =
        "export SPIN_VARIABLE_DOMAIN_LOCAL=localhost\nexport SPIN_VARIABLE_DOMAIN_REMOTE=id.example.org # mine\n";

    private readonly Workplace _copy = new();

    [Theory]
    [InlineData(TwoLines)]
    [InlineData("PASSKEY_VARIABLE_DOMAIN_REMOTE=\"id.example.org\"\r\n")]
    public async Task A_domain_in_dotenv_is_all_that_the_deployed_server_needs(string dotEnv)
    {
        Assert.Contains(
            "Ready to deploy https://id.example.org\n", (await CheckAsync(dotEnv)).EnsureSuccess().Output, StringComparison.Ordinal);
        var services = (await ShellAsync("docker compose config 2>/dev/null || docker-compose config")).EnsureSuccess().Output;

        using var container = new Workplace { Environment = { [VariableSources.SecretsDirKey] = _copy["deploy/secrets"] } };
        foreach (var entry in YamlVariable().Matches(services).Select(match => match.Groups))
        {
            container.Environment[entry[1].Value] = entry[2].Value;
        }

        var settings = container.Load().CurrentValue;
        Assert.Equal(("id.example.org", "https://id.example.org"), (settings.WebAuthn.RpId, settings.WebAuthn.PublicUrl));
        Assert.Contains($"Password={Secret("postgres_password")}", settings.Storage.PostgresConnection, StringComparison.Ordinal);
        Assert.Contains(" DOMAIN: id.example.org\n", services, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Secrets_are_made_once_and_kept()
    {
        (await CheckAsync(TwoLines)).EnsureSuccess();
        var first = Secret("secret_key");

        (await CheckAsync(TwoLines)).EnsureSuccess();

        Assert.Matches("^[0-9a-f]{64}$", first);
        Assert.Equal(first, Secret("secret_key"));
        Assert.NotEqual(first, Secret("postgres_password"));
    }

    [Theory]
    [InlineData("", "Set PASSKEY_VARIABLE_DOMAIN_REMOTE")]
    [InlineData("PASSKEY_VARIABLE_DOMAIN_REMOTE=https://id.example.org", "no scheme, port or path")]
    [InlineData(TwoLines + "PASSKEY_VARIABLE_SMTP_URL=smtp://me:pa$s@mail", "Line 3 of .env has a $")]
    [InlineData("\uFEFF" + TwoLines, "no byte-order mark")]
    public async Task A_mistake_is_named_before_anything_is_made(string dotEnv, string fix)
    {
        var up = await CheckAsync(dotEnv);

        Assert.Equal(2, up.ExitCode);
        Assert.Contains(fix, up.Error, StringComparison.Ordinal);
        Assert.False(Directory.Exists(_copy["deploy/secrets"]));
    }

    public void Dispose() => _copy.Dispose();

    [GeneratedRegex(@"(\w+_VARIABLE_\w+): ""?([^\s""]+)")]
    private static partial Regex YamlVariable();

    private string Secret(string name) => File.ReadAllText(_copy[$"deploy/secrets/{name}"]);

    private Task<ProcessResult> ShellAsync(string script) =>
        Machine.RunAsync(new ProcessStartInfo("bash", ["-c", script]) { WorkingDirectory = _copy.Folder });

    private async Task<ProcessResult> CheckAsync(string dotEnv)
    {
        if (Machine.FindProgram("bash") is null || (await ShellAsync("command -v docker-compose || docker compose version")).ExitCode != 0)
        {
            Machine.Lacks("Docker Compose is not installed. tests/run installs it.");
        }

        Array.ForEach(
            ["docker-compose.yml", "deploy/up", "deploy/Caddyfile"], file =>
                _copy.Write(file, File.ReadAllText(Path.Combine(Repository.Root, file))));
        _copy.Write(".env", dotEnv);
        return await ShellAsync("bash deploy/up --check");
    }
}
