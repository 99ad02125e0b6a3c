using System.Text.Json;
using PasskeyServer.Platform.Settings;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Commands;

public sealed class ConfigCommandTests : IDisposable
{
    private readonly Workplace _here = new();

    [Fact]
    public async Task The_environment_wins_over_dotenv_which_wins_over_secret_files()
    {
        _here.Environment["SPIN_VARIABLE_RP_NAME"] = "From the environment";
        _here.Write(".env", "PASSKEY_VARIABLE_RP_NAME=dotenv\nPASSKEY_VARIABLE_REGISTRATION=invite");
        _here.Write("mounted/registration", "open");
        _here.Write("mounted/session_ttl", "60\n");

        var output = (await _here.RunAsync("config", "--secrets-dir", "mounted")).EnsureSuccess().Output;

        Assert.Matches(@"\nrp_name +From the environment +SPIN_VARIABLE_RP_NAME in the environment", output);
        Assert.Matches(@"\nregistration +invite +PASSKEY_VARIABLE_REGISTRATION in \.env, line 2", output);
        Assert.Matches(@"\nsession_ttl +60 +\S+mounted.session_ttl", output);
        Assert.Matches(@"\npublic_url +http://localhost:8080 +default", output);
    }

    [Fact]
    public async Task Every_secret_is_masked_even_when_the_settings_are_wrong()
    {
        string[] secrets = ["database_url", "secret_key", "previous_secret_key", "admin_api_key", "smtp_url"];
        _here.Set([.. secrets.Select(name => $"{name}=hunter2")]);

        var (table, json) = (await _here.RunAsync("config"), await _here.RunAsync("config", "--json"));

        Assert.Equal(2, table.ExitCode);
        Assert.DoesNotContain("hunter2", $"{table}{json}", StringComparison.Ordinal);
        var rows = JsonSerializer.Deserialize<Dictionary<string, string>[]>(json.Output)!;
        Assert.Equal(VariableSources.Manifest.Variables.Keys, rows.Select(row => row["name"]));
        Assert.Equal(secrets, rows.Where(row => row["value"] == "********").Select(row => row["name"]));
    }

    [Fact]
    public async Task A_value_cannot_forge_a_line_or_drive_the_terminal()
    {
        var config = await _here.Set("registration=x\nforged\u001b[2J\u202e").RunAsync("config");

        Assert.All([config.Output, config.Error], text => Assert.Contains(@"x\u000aforged\u001b[2J\u202e", text, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("--runtime-config-file", "absent.toml", "config")]
    [InlineData("--runtime-config-file", "absent.toml")]
    [InlineData("doctor", "--secrets-dir", "absent")]
    public async Task A_source_that_was_asked_for_must_be_there(params string[] arguments)
    {
        var run = await _here.RunAsync(arguments);

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(_here["absent"], run.Error, StringComparison.Ordinal);
    }

    public void Dispose() => _here.Dispose();
}
