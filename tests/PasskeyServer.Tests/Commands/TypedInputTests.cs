using System.CommandLine;
using System.Text;
using System.Text.Json;
using Microsoft.Extensions.Time.Testing;
using PasskeyServer.Commands;
using PasskeyServer.Contracts;
using PasskeyServer.Platform.Settings;
using PasskeyServer.TestSupport;
using PasskeyServer.Variables;

namespace PasskeyServer.Tests.Commands;

/// <summary>Options, variables and files as people type and save them.</summary>
public sealed class TypedInputTests : IDisposable
{
    private const string DotNetName = @"System\.|PasskeyServer\.|Nullable|Int32|TimeSpan|Exception|`1|expected type|\(Parameter '";

    private static readonly DateTimeOffset s_now = new(2030, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly Workplace _here = new() { Clock = new FakeTimeProvider(s_now) };

    [Theory]
    [InlineData("90", 90)]
    [InlineData("90s", 90)]
    [InlineData("15m", 900)]
    [InlineData("12 H", 43_200)]
    [InlineData("1h30m", 5400)]
    [InlineData("30d", 2_592_000)]
    public void A_duration_takes_a_unit(string text, int seconds) =>
        Assert.Equal(TimeSpan.FromSeconds(seconds), _here.Set($"session_ttl={text}").Load().CurrentValue.Sessions.SessionTtl);

    [Theory]
    [InlineData("0d")]
    [InlineData("-5m")]
    [InlineData("1.5h")]
    [InlineData("500ms")]
    [InlineData("3M")]
    [InlineData("1h30")]
    [InlineData("99999999999999999999d")]
    public void Any_other_duration_is_refused_with_examples(string text) =>
        Assert.Contains("such as 90s, 15m", Assert.Throws<VariableException>(_here.Set($"session_ttl={text}").Load).Message);

    [Fact]
    public async Task Options_take_the_same_durations()
    {
        var invited = (await _here.RunAsync("users", "invite", "ada", "--ttl", "7d", "--json")).EnsureSuccess();

        Assert.Equal(s_now.AddDays(7), JsonSerializer.Deserialize(invited.Output, ContractsJson.Default.AdminEnrollment)!.ExpiresAt);
        Assert.Contains("signs from 2030-01-01 02:00:00Z", (await _here.RunAsync("keys", "rotate", "--delay", "2h")).Output);
        Assert.Contains("from 1s to 30d", (await _here.RunAsync("users", "invite", "ada", "--ttl", "31d")).Error);
    }

    [Fact]
    public async Task No_option_of_any_command_names_a_dotnet_type_when_its_value_is_wrong()
    {
        static IEnumerable<string[]> Lines(Command command, string[] path) => command.Options
            .Select(option => (string[])[.. path, .. command.Arguments.Select(_ => "x"), $"{option.Name}=soon"])
            .Concat(command.Subcommands.SelectMany(child => Lines(child, [.. path, child.Name])));

        var root = CommandLine.Commands(new CommandContext(_here.Environment, _here.Folder, TextWriter.Null, TextWriter.Null));
        var refused = Lines(root, []).Where(line => root.Parse(line).Errors.Count > 0).ToList();

        Assert.Contains(refused, line => line[^1] == "--date-order=soon");
        foreach (var line in refused)
        {
            Assert.DoesNotMatch(DotNetName, (await _here.RunAsync(line)).Error);
        }
    }

    [Fact]
    public void No_value_of_any_variable_does_worse_than_be_refused_in_plain_words()
    {
        string[] values =
        [
            " ", "-1", "99999999999999999999", "\0", "\ud800", "a b", ",", "=", "%", "/", "://", "[", "{{", "xn--", "..", "é", "http://",
            "http://[::1", "https://xn--/", "https://\u200d.example", "file:///", "smtp://:@", "smtp://\u200d", "postgres://[", "a=b",
            "postgres://a:99999", "postgres://a:1,b:x", "Host=a:x", "Host='", "<@>", "a@[", "-----BEGIN", new string('a', 5000),
        ];
        foreach (var (name, value) in VariableSources.Manifest.Variables.Keys.SelectMany(name => values.Select(value => (name, value))))
        {
            _here.Environment.Clear();
            _here.Set("smtp_url=smtp://localhost", "smtp_from=a@example.org", $"secret_key={new string('k', 32)}", $"{name}={value}");

            var fault = Record.Exception(_here.Load);

            Assert.True(fault is null or VariableException, $"{name}={value}: {fault}");
            Assert.DoesNotMatch(DotNetName, fault?.Message ?? "");
        }
    }

    [Theory]
    [InlineData("config")]
    [InlineData("doctor")]
    [InlineData("migrate")]
    public async Task A_dotenv_in_a_code_page_gets_a_notice_of_how_it_was_read_with_no_secret_in_it(string command)
    {
        var text = $"PASSKEY_VARIABLE_RP_NAME=Вход\nPASSKEY_VARIABLE_ADMIN_API_KEY=hunter2-пароль-{new string('k', 32)}";
        File.WriteAllBytes(_here[".env"], CodePagesEncodingProvider.Instance.GetEncoding(1251)!.GetBytes(text));

        var run = (await _here.RunAsync(command)).EnsureSuccess();

        Assert.Matches("RP_NAME in .env, line 1.*Windows-1252.*'Âõîä'", run.Output + run.Error);
        Assert.Matches("ADMIN_API_KEY in .env, line 2.*Windows-1252", run.Output + run.Error);
        Assert.DoesNotContain("hunter2", run.Output + run.Error);
    }

    [Fact]
    public async Task A_code_page_that_touches_no_value_gets_no_notice_and_letters_lost_on_the_way_get_one()
    {
        File.WriteAllBytes(_here[".env"], Encoding.Latin1.GetBytes("# für alle\nPASSKEY_VARIABLE_RP_NAME=Keys"));
        Assert.Equal("", (await _here.RunAsync("config")).Error);

        Assert.Contains("UTF-8", (await _here.Set("rp_name=M\uFFFDhle").RunAsync("config")).Error);
    }

    [Theory]
    [InlineData("users", "invite", "ada")]
    [InlineData("users", "list")]
    [InlineData("keys", "rotate")]
    [InlineData("import", "none.csv")]
    public async Task A_command_that_makes_a_database_says_so_and_where(params string[] command)
    {
        _here.Write("none.csv", "username,user_handle,credential_id,public_key");

        var (first, second) = (await _here.RunAsync(command), await _here.RunAsync(command));

        Assert.Contains($"Made a new database: SQLite in {_here["data/passkeys.db"]}", first.EnsureSuccess().Error);
        Assert.Equal("", second.Error);
    }

    [Fact]
    public void Spins_env_and_static_providers_count_in_their_order_below_the_environment()
    {
        _here.Write("shop.env", "SHOP_RP_NAME=From the file\nSHOP_SESSION_TTL=1");
        _here.Write("runtime.toml", """
            [[variables_provider]]
            type = "env"
            prefix = "SHOP"
            dotenv_path = "shop.env"

            [[variables_provider]]
            type = "static"
            values = { rp_name = "Static", registration = "invite", reauth_window = "3", shop_currency = "EUR" }
            """);
        _here.Environment["PASSKEY_RUNTIME_CONFIG_FILE"] = "runtime.toml";
        _here.Environment["SHOP_SESSION_TTL"] = "2";

        var settings = _here.Set("reauth_window=4").Load().CurrentValue;

        Assert.Equal(("From the file", RegistrationMode.Invite), (settings.WebAuthn.RpName, settings.Access.Registration));
        Assert.Equal((2, 4), (settings.Sessions.SessionTtl.Seconds, settings.Sessions.ReauthWindow.Seconds));
    }

    public void Dispose() => _here.Dispose();
}
