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
        var services = await ConfigAsync();

        var settings = SettingsIn(services);
        Assert.Equal(("id.example.org", "https://id.example.org"), (settings.WebAuthn.RpId, settings.WebAuthn.PublicUrl));
        Assert.Contains($"Password={Secret("postgres_password")}", settings.Storage.PostgresConnection, StringComparison.Ordinal);
        Assert.Contains(" DOMAIN: id.example.org\n", services, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("", "10.213.87.254")]
    [InlineData("SUBNET_PREFIX=192.168.77", "192.168.77.254")]
    public async Task An_app_that_is_added_as_the_guide_says_shares_a_network_with_Caddy_alone_and_only_Caddy_is_trusted(
        string dotEnv, string caddy)
    {
        WriteOverride("On a real server");
        (await CheckAsync(TwoLines + dotEnv)).EnsureSuccess();

        var config = await ConfigAsync();

        string NetworksOf(string service) => Section(config, "services", service, "networks");
        Assert.Equal(["app"], NamesIn(NetworksOf("app")));
        Assert.Equal(["app", "passkey"], NamesIn(NetworksOf("caddy")));
        Assert.Equal(["database", "passkey"], NamesIn(NetworksOf("server")));
        Assert.Equal(["database"], NamesIn(NetworksOf("postgres")));
        Assert.Contains($"ipv4_address: {caddy}\n", Section(NetworksOf("caddy"), "passkey"), StringComparison.Ordinal);
        Assert.Equal($"{caddy}/32", Assert.Single(SettingsIn(config).Hosting.TrustedProxies).ToString());
    }

    [Fact]
    public async Task An_app_that_is_joined_to_the_server_as_the_guide_says_shares_that_network_with_nothing_else_and_is_not_trusted()
    {
        WriteOverride("Let the server and an app reach each other");
        (await CheckAsync(TwoLines)).EnsureSuccess();

        var config = await ConfigAsync();

        string[] NetworksOf(string service) => NamesIn(Section(config, "services", service, "networks"));
        Assert.Equal(["app", "app_server"], NetworksOf("app"));
        Assert.Equal(["app", "passkey"], NetworksOf("caddy"));
        Assert.Equal(["app_server", "database", "passkey"], NetworksOf("server"));
        Assert.Contains("internal: true\n", Section(config, "networks", "app_server"), StringComparison.Ordinal);
        Assert.Equal("10.213.87.254/32", Assert.Single(SettingsIn(config).Hosting.TrustedProxies).ToString());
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

    [GeneratedRegex(@"^\w+(?=:)", RegexOptions.Multiline)]
    private static partial Regex TopLevelKey();

    // Compose prints its YAML in block style, two spaces to a level.
    private static string Section(string yaml, params string[] path) => path.Aggregate(yaml, (text, key) =>
        Regex.Replace(Regex.Match(text, $@"(?m)^{key}:\n((?:  .*\n)+)").Groups[1].Value, "(?m)^  ", ""));

    private static string[] NamesIn(string section) => [.. TopLevelKey().Matches(section).Select(key => key.Value).Order()];

    private void WriteOverride(string heading)
    {
        var block = ManualPage.Guide("self-hosted-apps").Blocks.Single(block => block.Language == "yaml" && block.Heading == heading);
        _copy.Write("docker-compose.override.yml", block.Code.Replace("YOUR_APP", "example"));
    }

    private async Task<string> ConfigAsync() =>
        (await ShellAsync("docker compose config 2>/dev/null || docker-compose config")).EnsureSuccess().Output;

    private ServerSettings SettingsIn(string config)
    {
        using var container = new Workplace { Environment = { [VariableSources.SecretsDirKey] = _copy["deploy/secrets"] } };
        foreach (var entry in YamlVariable().Matches(config).Select(match => match.Groups))
        {
            container.Environment[entry[1].Value] = entry[2].Value;
        }

        return container.Load().CurrentValue;
    }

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
