using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using PasskeyServer.Variables.Providers;

namespace PasskeyServer.Variables.Tests;

/// <summary>Azure's libraries against a stand-in for Key Vault's REST API and for Entra's token endpoint.</summary>
public sealed class AzureKeyVaultTests : IAsyncLifetime
{
    private const string Tenant = "11111111-2222-3333-4444-555555555555";
    private const string ClientSecret = "right~secret";
    private const string AccessToken = "access-token";

    private static readonly X509Certificate2 s_certificate = MakeCertificate();

    private readonly TempFolder _folder = new();
    private readonly SortedDictionary<string, (string Value, bool Enabled)> _secrets = new(StringComparer.OrdinalIgnoreCase);
    private readonly ConcurrentQueue<string> _hosts = new();
    private readonly ConcurrentQueue<string> _paths = new();
    private WebApplication _azure = null!;
    private bool _hasRole = true;

    private string VaultUrl => $"https://sample.vault.localhost:{_azure.Port()}";

    private string Authority => $"https://login.localhost:{_azure.Port()}";

    [Fact]
    public void A_variable_is_the_secret_of_its_name_with_dashes_in_any_case()
    {
        _secrets["another-app"] = ("theirs", true);
        _secrets["DB-Password"] = ("from azure", true);
        _secrets["greeting"] = ("disabled", false);

        var variables = Sample.Read([.. Config().Providers()]);

        Assert.Empty(variables.Problems);
        Assert.Equal(("from azure", "Hello"), (variables["db_password"].Text, variables["greeting"].Text));
        Assert.StartsWith(
            "db-password in Azure Key Vault at sample.vault.localhost", variables["db_password"].Source, StringComparison.Ordinal);
        Assert.DoesNotContain(_paths, path => path.Contains("another-app", StringComparison.Ordinal));
        Assert.Equal(["login.localhost", "sample.vault.localhost"], _hosts.Distinct().Order());
    }

    [Fact]
    public void A_later_read_sees_a_new_value_and_keeps_its_token()
    {
        var config = Config();
        _secrets["greeting"] = ("old", true);
        Assert.Equal("old", Sample.Read([.. config.Providers()])["greeting"].Text);

        _secrets["greeting"] = ("new", true);

        Assert.Equal("new", Sample.Read([.. config.Providers()])["greeting"].Text);
        Assert.Single(_paths, path => path.EndsWith("/token", StringComparison.Ordinal));
    }

    [Fact]
    public void A_wrong_client_secret_is_named_but_not_shown()
    {
        var problem = Assert.Single(Sample.Read([.. Config("hunter2").Providers()]).Problems).ToString();

        Assert.Contains("Signing in failed (AADSTS7000215)", problem, StringComparison.Ordinal);
        Assert.DoesNotContain("hunter2", problem, StringComparison.Ordinal);
    }

    [Fact]
    public void A_client_with_no_role_is_told_which_it_needs()
    {
        _hasRole = false;

        var problem = Assert.Single(Sample.Read([.. Config().Providers()]).Problems);

        Assert.Contains("Key Vault Secrets User", problem.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_vault_that_is_down_is_a_problem()
    {
        var config = Config();
        await _azure.StopAsync();

        Assert.StartsWith(
            "It cannot be reached", Assert.Single(Sample.Read([.. config.Providers()]).Problems).Message, StringComparison.Ordinal);
    }

    public async ValueTask InitializeAsync() => _azure = await StandIn.StartAsync(AnswerAsync, s_certificate);

    public async ValueTask DisposeAsync()
    {
        await _azure.DisposeAsync();
        _folder.Dispose();
    }

    private static X509Certificate2 MakeCertificate()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var made = new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256)
            .CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        return X509CertificateLoader.LoadPkcs12(made.Export(X509ContentType.Pkcs12), null);
    }

    private static async Task<IResult> IssueTokenAsync(HttpRequest request)
    {
        var form = await request.ReadFormAsync();
        var isRight = form["grant_type"] == "client_credentials" && form["client_id"] == "sample-client"
            && form["client_secret"] == ClientSecret && form["scope"] == "https://vault.localhost/.default";
        return isRight
            ? Results.Json(new { token_type = "Bearer", expires_in = 3599, access_token = AccessToken })
            : Results.Json(
                new { error = "invalid_client", error_description = $"AADSTS7000215: Invalid client secret {form["client_secret"]}." },
                statusCode: 401);
    }

    private static IResult Error(int status, string code) => Results.Json(new { error = new { code, message = code } }, statusCode: status);

    private async Task<IResult> AnswerAsync(HttpRequest request)
    {
        _paths.Enqueue(request.Path.Value!);
        if (request.Host.Host == "login.localhost")
        {
            return request.Path == $"/{Tenant}/oauth2/v2.0/token" ? await IssueTokenAsync(request) : Results.NotFound();
        }

        if (request.Headers.Authorization != $"Bearer {AccessToken}")
        {
            request.HttpContext.Response.Headers.WWWAuthenticate =
                $"Bearer authorization=\"{Authority}/{Tenant}\", resource=\"https://vault.localhost\"";
            return Error(401, "Unauthorized");
        }

        return request.Path.Value!.Split('/', StringSplitOptions.RemoveEmptyEntries) switch
        {
            _ when !_hasRole => Error(403, "Forbidden"),
            ["secrets"] => ListOne(int.TryParse(request.Query["skip"], out var skip) ? skip : 0),
            ["secrets", var name] when _secrets.TryGetValue(name, out var secret) => secret.Enabled
                ? Results.Json(new { value = secret.Value, id = $"{VaultUrl}/secrets/{name}/1", attributes = new { enabled = true } })
                : Error(403, "Forbidden"),
            _ => Error(404, "SecretNotFound"),
        };
    }

    // One to a page, so that a client which ignores nextLink misses some.
    private IResult ListOne(int skip) => Results.Json(new
    {
        value = _secrets.Skip(skip).Take(1)
            .Select(secret => new { id = $"{VaultUrl}/secrets/{secret.Key}", attributes = new { enabled = secret.Value.Enabled } }),
        nextLink = skip + 1 < _secrets.Count ? $"{VaultUrl}/secrets?api-version=7.5&skip={skip + 1}" : null,
    });

    private RuntimeConfigFile Config(string clientSecret = ClientSecret) => new(
        _folder.Write("runtime.toml", $"""
            [[config_provider]]
            type = "azure_key_vault"
            vault_url = "{VaultUrl}/"
            client_id = "sample-client"
            client_secret = "{clientSecret}"
            tenant_id = "{Tenant}"
            authority_host = "{Authority}"
            """),
        ToStandInOnly(_azure.Port()));

    // Whatever host a library asks for, it is recorded and the connection goes to the stand-in.
    private SocketsHttpHandler ToStandInOnly(int port) => new()
    {
        UseProxy = false,
        SslOptions = { RemoteCertificateValidationCallback = (_, offered, _, _) => s_certificate.Equals(offered) },
        ConnectCallback = async (connection, cancellation) =>
        {
            _hosts.Enqueue(connection.DnsEndPoint.Host);
            var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
            await socket.ConnectAsync(IPAddress.Loopback, port, cancellation);
            return new NetworkStream(socket, ownsSocket: true);
        },
    };
}
