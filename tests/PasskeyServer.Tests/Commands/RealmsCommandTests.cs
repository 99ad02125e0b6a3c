using System.CommandLine;
using System.Text;
using System.Text.Json.Nodes;
using PasskeyServer.Commands;
using PasskeyServer.Platform.Settings;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Commands;

public sealed class RealmsCommandTests : IDisposable
{
    private const string Secret = "a-secret-of-the-server-0123456789abcdef";

    private readonly Workplace _here = new Workplace().Set("realms_dir=realms");

    [Fact]
    public async Task A_realm_is_added_once_and_its_commands_reach_its_data_alone()
    {
        var added = (await _here.RunAsync("realms", "add", "Acme", "--domain", "Acme.localhost")).EnsureSuccess();
        Assert.Contains("at http://acme.localhost:8080", added.Output);
        Assert.Contains("passkey-server --realm acme users invite NAME --admin", added.Output);
        await MigratedDatabases.CopySqliteToAsync(_here["data/realms/acme"]);

        var invited = (await _here.RunAsync("--realm", "acme", "users", "invite", "ada")).EnsureSuccess();
        (await _here.RunAsync("export", "acme.jsonl", "--realm", "ACME")).EnsureSuccess();

        Assert.Contains("http://acme.localhost:8080/#", invited.Output);
        Assert.Contains("\"ada\"", await File.ReadAllTextAsync(_here["acme.jsonl"]));
        Assert.False(File.Exists(_here["data/passkeys.db"]));
        Assert.Matches(@"acme +http://acme.localhost:8080 +acme.localhost +SQLite +ok", (await _here.RunAsync("realms", "list")).Output);
        await RefusesAsync("passkey-server --realm acme groups add staff", "users", "invite", "bo", "--group", "staff", "--realm", "acme");
        await RefusesAsync("The realm acme exists", "realms", "add", "acme", "--domain", "other.test");
        await RefusesAsync("The realms twin and acme have the same host", "realms", "add", "twin", "--domain", "acme.localhost");
        await RefusesAsync("no scheme", "realms", "add", "web", "--domain", "https://web.test");
        await RefusesAsync("does not fit", "realms", "add", "web", "--domain", "web.test", "--public-url", "https://other.test");
        await RefusesAsync("A realm's name", "realms", "add", "../up", "--domain", "up.test");
        await RefusesAsync("A realm's name", "realms", "add", "default", "--domain", "up.test");
        await RefusesAsync("Did you mean", "users", "list", "--realm", "acne");
        await RefusesAsync("There is no realm ''", "users", "list", "--realm", "");
        await RefusesAsync("serves every realm", "--realm", "acme");
        Assert.Equal([_here["realms/acme.env"]], Directory.GetFiles(_here["realms"]));
    }

    [Fact]
    public async Task No_command_passes_over_a_realm_that_is_not_there()
    {
        Write("acme");
        _here.Write("x", "");
        static IEnumerable<string[]> Lines(Command command) => command.Subcommands.Count > 0
            ? command.Subcommands.SelectMany(Lines).Select(line => (string[])[command.Name, .. line])
            :
            [
                [
                    command.Name,
                    .. command.Arguments.Where(argument => argument.Arity.MinimumNumberOfValues > 0).Select(_ => "x"),
                    .. command.Options.Where(option => option.Required).SelectMany(option => new[] { option.Name, "x" }),
                ],
            ];

        foreach (var line in Lines(CommandLine.Commands(new(_here.Environment, _here.Folder, TextWriter.Null, TextWriter.Null))))
        {
            var result = await _here.RunAsync([.. line[1..], "--realm", "nowhere"]);
            Assert.True(result.ExitCode == 2 && result.Error.Contains("realm"), $"{string.Join(' ', line)}: {result.Error}");
        }

        Assert.False(Directory.Exists(_here["data"]));
    }

    [Fact]
    public async Task A_realm_inherits_what_the_guide_lists_and_nothing_else_from_any_provider()
    {
        _here.Set($"admin_api_key={Secret}", "smtp_url=smtp://127.0.0.1:2525", "smtp_from=a@example.org", "rate_limit_per_minute=7");
        _here.Environment["SPIN_VARIABLE_ORIGINS"] = "https://app.example.org";
        _here.Environment["PASSKEY_SECRETS_DIR"] = "secrets";
        _here.Environment["PASSKEY_RUNTIME_CONFIG_FILE"] = "runtime.toml";
        _here.Write("secrets/secret_key", Secret);
        _here.Write(".env", "PASSKEY_VARIABLE_COOKIE_DOMAIN=example.org\nPASSKEY_VARIABLE_RP_ID=example.org");
        _here.Write("runtime.toml", "[[config_provider]]\ntype = 'static'\nvalues = { database_url = 'postgres://127.0.0.1/x' }");
        Write("acme", "smtp_from=acme@example.org");

        var rows = JsonNode.Parse((await _here.RunAsync("config", "--json", "--realm", "acme")).EnsureSuccess().Output)!.AsArray();

        var set = rows.Where(row => (string?)row!["source"] != "default").ToDictionary(row => $"{row!["name"]}", row => $"{row!["value"]}");
        Assert.Equal(
            [
                "data_dir", "listen", "log_level", "provider_refresh", "rate_limit_per_minute", "registration", "rp_id", "smtp_from",
                "smtp_url", "tls_cert", "tls_key",
            ],
            set.Keys.Order(StringComparer.Ordinal));
        Assert.Equal(("7", "acme@example.org"), (set["rate_limit_per_minute"], set["smtp_from"]));
        var guide = await File.ReadAllTextAsync(Path.Combine(Repository.Root, "docs", "guides", "realms.md"));
        Assert.All(
            [.. RealmInheritance.Inherited, .. RealmInheritance.ProcessWide, .. RealmInheritance.ServerOnly],
            (string name) => Assert.Contains($"`{name}`", guide));
    }

    [Theory]
    [InlineData("PASSKEY_VARIABLE_LISTEN=http://localhost:1", "line 2: listen belongs to the whole server")]
    [InlineData("SPIN_VARIABLE_DATA_DIR=data", "data_dir belongs to the whole server")]
    [InlineData("REGISTRATION=invite", "Write PASSKEY_VARIABLE_REGISTRATION")]
    [InlineData("OTEL_SERVICE_NAME=acme", "takes only variables")]
    [InlineData("PASSKEY_VARIABLE_RP_ID=", "needs a domain")]
    [InlineData("PASSKEY_VARIABLE_DATABASE_URL=postgres://127.0.0.1/acme", "secret_key")]
    public async Task A_file_is_refused_with_the_cause(string line, string cause)
    {
        _here.Set($"secret_key={Secret}").Write("realms/acme.env", $"PASSKEY_VARIABLE_RP_ID=acme.test\n{line}");

        await RefusesAsync(cause, "realms", "list");
    }

    [Theory]
    [InlineData("a,b", "same host", "public_url=https://id.a.test:8443 rp_id=id.a.test")]
    [InlineData("a,b", "same rp_id", "public_url=https://other.a.test rp_id=a.test")]
    [InlineData("b", "b and default have the same host", "rp_id=localhost")]
    [InlineData("b", "would reach the realm a", "rp_id=b.a.test cookie_domain=a.test")]
    [InlineData("b", "cookie of the realm default", "rp_id=b.localhost")]
    [InlineData("b", "b and default have the same database", "database_url=Host=LOCALHOST;Database=x;Username=other")]
    public async Task Realms_that_share_something_are_refused_by_name(string refused, string cause, string variables)
    {
        _here.Set("cookie_domain=localhost", "database_url=postgres://me@localhost:5432/x", $"secret_key={Secret}");
        Write("a", "public_url=https://id.a.test");
        Write("b", [.. variables.Split(' '), $"secret_key={Secret}"]);

        Assert.Equal(refused, await RefusedAsync());
        await RefusesAsync(cause, "migrate", "--realm", "b");
    }

    [Fact]
    public async Task A_copy_of_a_file_does_not_take_down_the_realm_that_has_the_data()
    {
        Write("zoo");
        File.Copy(_here["realms/zoo.env"], _here["realms/backup.env"]);
        await MigratedDatabases.CopySqliteToAsync(_here["data/realms/zoo"]);

        Assert.Equal("backup", await RefusedAsync());
    }

    [Fact]
    public async Task No_command_works_on_a_database_that_turns_out_to_be_another_realms()
    {
        Write("zoo");
        Write("twin");
        await MigratedDatabases.CopySqliteToAsync(_here["data/realms/zoo"]);
        Directory.CreateSymbolicLink(_here["data/realms/twin"], _here["data/realms/zoo"]);
        (await _here.RunAsync("users", "invite", "ada", "--realm", "zoo")).EnsureSuccess();
        _here.Write("users.csv", "username,user_handle,credential_id,public_key\n");

        string[] lines =
            ["users list", "users invite bob --admin", "migrate --change-rp-id", "export x", "backup x", "import users.csv", "doctor"];
        foreach (var line in lines)
        {
            var result = await _here.RunAsync([.. line.Split(' '), "--realm", "twin"]);
            var said = result.Output + result.Error;
            Assert.True(result.ExitCode != 0 && said.Contains("is that of the realm zoo, or a copy of it"), $"{line}: {said}");
        }

        Assert.DoesNotContain("bob", (await _here.RunAsync("users", "list", "--realm", "zoo")).EnsureSuccess().Output);
    }

    [Fact]
    public async Task A_realms_certificate_must_be_there_when_the_servers_own_turns_HTTPS_on()
    {
        Write("acme", "tls_cert=acme/cert.pem", "tls_key=acme/key.pem");
        Assert.Equal("", await RefusedAsync());

        (await _here.RunAsync("cert")).EnsureSuccess();

        await RefusesAsync("acme: tls_cert", "realms", "list");
    }

    [Fact]
    public async Task Doctor_names_refused_realms_and_stray_files_and_its_hints_carry_the_realm()
    {
        _here.Write("realms/notes.env.txt", "");
        _here.Write("realms/.acme.env.swp", "");
        Write("bad", "registration=closed");
        await File.WriteAllTextAsync(
            _here["realms/Acme.ENV"], "PASSKEY_VARIABLE_RP_ID = \"acme.test\"\r\nPASSKEY_VARIABLE_REGISTRATION=open\r\n", Encoding.Unicode);
        await MigratedDatabases.CopySqliteToAsync(_here["data/realms/acme"]);
        (await _here.RunAsync("apps", "add", "Wiki", "--redirect-uri", TestApp.Callback, "--realm", "acme")).EnsureSuccess();

        var all = await _here.RunAsync("doctor");

        Assert.Equal(1, all.ExitCode);
        Assert.Matches(@"(?s)The realm bad is refused.*Take the .txt off.*Valid realms: 1\..*can register in the default realm", all.Output);
        Assert.Contains("run: passkey-server --realm acme apps set", (await _here.RunAsync("doctor", "--realm", "acme")).Output);
    }

    public void Dispose() => _here.Dispose();

    private void Write(string name, params string[] variables) => _here.Write(
        $"realms/{name}.env", string.Join('\n', variables.Prepend($"rp_id={name}.test").Select(line => $"PASSKEY_VARIABLE_{line}")));

    private async Task<string> RefusedAsync() => string.Join(
        ',',
        JsonNode.Parse((await _here.RunAsync("realms", "list", "--json")).Output)!.AsArray()
            .Where(realm => realm!["problems"]!.AsArray().Count > 0).Select(realm => realm!["name"]));

    private async Task RefusesAsync(string cause, params string[] arguments)
    {
        var result = await _here.RunAsync(arguments);
        Assert.NotEqual(0, result.ExitCode);
        Assert.Contains(cause, result.Error);
    }
}
