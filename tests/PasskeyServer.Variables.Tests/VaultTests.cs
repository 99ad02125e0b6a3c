using System.Collections.Concurrent;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using PasskeyServer.Variables.Providers;

namespace PasskeyServer.Variables.Tests;

/// <summary>VaultSharp against a stand-in for the KV version 2 API.</summary>
public sealed class VaultTests : IAsyncLifetime
{
    private const string Token = "hvs.right-token";

    private readonly TempFolder _folder = new();
    private readonly ConcurrentDictionary<string, IResult> _secrets = new();
    private readonly ConcurrentBag<string> _asked = [];
    private WebApplication _vault = null!;
    private IResult? _outage;
    private IResult _mount = Mount("kv", new { version = "2" });

    [Fact]
    public void A_variable_is_the_key_value_of_the_secret_of_its_name()
    {
        _secrets["db_password"] = Secret(new { value = "from \"vault\"" });
        _secrets["greeting"] = Secret(new { value = 300 });

        var variables = Read(Table());

        Assert.Empty(variables.Problems);
        Assert.Equal(("from \"vault\"", "300"), (variables["db_password"].Text, variables["greeting"].Text));
        Assert.Equal($"secret/db_password in Vault at 127.0.0.1:{_vault.Port()}", variables["db_password"].Source);
        Assert.Equal("default", variables["domain"].Source);
    }

    [Fact]
    public void Providers_count_in_their_listed_order_and_are_not_asked_for_what_a_higher_one_has()
    {
        _secrets["low/greeting"] = Secret(new { value = "low" });
        _secrets["low/domain"] = Secret(new { value = "low" });
        _secrets["high/greeting"] = Secret(new { value = "high" });

        var variables = Read($"{Table()}\nprefix = \"high\"\n{Table()}\nprefix = \"low\"");

        Assert.Equal(("high", "low"), (variables["greeting"].Text, variables["domain"].Text));
        Assert.DoesNotContain("low/greeting", _asked);
    }

    [Fact]
    public void A_deleted_secret_is_not_set()
    {
        var metadata = new { deletion_time = "2026-01-01T00:00:00Z", destroyed = false, version = 2 };
        _secrets["greeting"] = Results.Json(new { data = new { data = (object?)null, metadata } }, statusCode: 404);

        var variables = Read(Table());

        Assert.Empty(variables.Problems);
        Assert.Equal("Hello", variables["greeting"].Text);
    }

    [Fact]
    public void A_secret_with_another_key_says_how_to_write_it()
    {
        _secrets["db_password"] = Secret(new { password = "hunter2" });

        AssertProblem(Table(), "vault kv put -mount=secret db_password value=");
    }

    [Fact]
    public void A_wrong_token_is_named_but_not_shown() => AssertProblem(Table(token: "hunter2"), "It refuses the token");

    [Fact]
    public void A_wrong_mount_does_not_pass_for_an_empty_store() => AssertProblem(Table(mount: "kv"), "no secrets engine at 'kv'");

    [Fact]
    public void A_mount_of_version_1_or_of_another_engine_does_not_pass_for_an_empty_store()
    {
        foreach (var mount in new[] { Mount("kv", new { version = "1" }), Mount("kv", null), Mount("cubbyhole", null) })
        {
            _mount = mount;

            AssertProblem(Table(), "not a KV engine of version 2");
        }
    }

    [Fact]
    public void Where_a_mount_is_not_described_version_2_is_read_and_version_1_is_known_by_its_secrets()
    {
        _mount = Errors(403, "permission denied");
        Assert.Empty(Read(Table()).Problems);

        _secrets["/v1/secret/greeting"] = Results.Json(new { data = new { value = "hunter2" } });

        AssertProblem(Table(), "not a KV engine of version 2");
    }

    [Fact]
    public void A_mount_with_a_folder_after_it_does_not_pass_for_an_empty_store() =>
        AssertProblem(Table(mount: "secret/passkey"), "belongs in prefix");

    [Theory]
    [InlineData(503, """{"errors":["Vault is sealed"]}""", "It is sealed")]
    [InlineData(500, "hunter2", "It answered 500")]
    [InlineData(200, "<html>hunter2</html>", "Its answer cannot be read")]
    [InlineData(404, "<html>Not found</html>", "Its answer cannot be read")]
    public void An_outage_is_a_problem(int status, string body, string expected)
    {
        _outage = Results.Text(body, statusCode: status);

        AssertProblem(Table(), expected);
    }

    [Fact]
    public async Task A_store_that_is_down_is_a_problem()
    {
        var table = Table();
        await _vault.StopAsync();

        AssertProblem(table, "It cannot be reached");
    }

    [Fact]
    public void A_new_token_in_the_file_counts_from_the_next_read()
    {
        var file = new RuntimeConfigFile(_folder.Write("runtime.toml", Table(token: "expired")));
        Assert.NotEmpty(Sample.Read([.. file.Providers()]).Problems);

        _folder.Write("runtime.toml", Table());

        Assert.Empty(Sample.Read([.. file.Providers()]).Problems);
    }

    public async ValueTask InitializeAsync() => _vault = await StandIn.StartAsync(request => Task.FromResult(_outage ?? Answer(request)));

    public async ValueTask DisposeAsync()
    {
        await _vault.DisposeAsync();
        _folder.Dispose();
    }

    private static IResult Secret(object data) => Results.Json(new
    {
        request_id = Guid.NewGuid(),
        lease_id = "",
        renewable = false,
        lease_duration = 0,
        data = new { data, metadata = new { created_time = "2026-01-01T00:00:00Z", deletion_time = "", destroyed = false, version = 1 } },
    });

    private static IResult Errors(int status, params string[] errors) => Results.Json(new { errors }, statusCode: status);

    private static IResult Mount(string type, object? options) => Results.Json(new { data = new { type, path = "secret/", options } });

    private IResult Answer(HttpRequest request)
    {
        if (request.Headers["X-Vault-Token"] != Token && request.Headers.Authorization != $"Bearer {Token}")
        {
            return Errors(403, "permission denied");
        }

        if (request.Path.StartsWithSegments("/v1/sys/internal/ui/mounts", StringComparison.Ordinal, out var mount))
        {
            return mount.StartsWithSegments("/secret", StringComparison.Ordinal) ? _mount : Errors(403, "preflight capability check");
        }

        if (request.Path.StartsWithSegments("/v1/secret", StringComparison.Ordinal, out var rest)
            && !rest.StartsWithSegments("/data", StringComparison.Ordinal))
        {
            string[] warnings = ["Invalid path for a versioned K/V secrets engine."];
            return _secrets.GetValueOrDefault(request.Path.Value!) ?? Results.Json(new { warnings }, statusCode: 404);
        }

        if (request.Method != "GET" || !request.Path.StartsWithSegments("/v1/secret/data", StringComparison.Ordinal, out var path))
        {
            return Errors(404, $"no handler for route \"{request.Path.Value![4..]}\". route entry not found.");
        }

        _asked.Add(path.Value![1..]);
        return _secrets.GetValueOrDefault(path.Value[1..]) ?? Errors(404);
    }

    private string Table(string token = Token, string mount = "secret") => $"""
        [[config_provider]]
        type = "vault"
        url = "http://127.0.0.1:{_vault.Port()}"
        token = "{token}"
        mount = "{mount}"
        """;

    private VariableSet Read(string toml) => Sample.Read([.. new RuntimeConfigFile(_folder.Write("runtime.toml", toml)).Providers()]);

    private void AssertProblem(string toml, string expected)
    {
        var problem = Assert.Single(Read(toml).Problems).ToString();
        Assert.Contains(expected, problem, StringComparison.Ordinal);
        Assert.DoesNotContain("hunter2", problem, StringComparison.Ordinal);
    }
}
