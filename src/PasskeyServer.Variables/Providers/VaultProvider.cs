using System.Collections.Concurrent;
using System.Net;
using System.Text.Json.Nodes;
using VaultSharp;
using VaultSharp.Core;
using VaultSharp.V1.AuthMethods.Token;

namespace PasskeyServer.Variables.Providers;

/// <summary>HashiCorp Vault's KV engine, version 2. As in Spin, each variable is a secret of its own with the key <c>value</c>.</summary>
internal sealed class VaultProvider(Uri url, string token, string mount, string? prefix) : RemoteProvider
{
    private static readonly HttpClient s_http = new(new SocketsHttpHandler { PooledConnectionLifetime = TimeSpan.FromMinutes(2) });

    private readonly VaultClient _client = new(
        new VaultClientSettings(url.AbsoluteUri.TrimEnd('/'), new TokenAuthMethodInfo(token)) { VaultServiceTimeout = Patience });

    public override string Description => $"Vault at {url.Authority}";

    public static VaultProvider From(ProviderTable table)
    {
        table.AllowOnly("url", "token", "mount", "prefix");
        var (url, token) = (table.Url("url", "https", "http"), table.Required("token"));
        var (mount, prefix) = (table.Required("mount").Trim('/'), table.Optional("prefix")?.Trim('/'));
        table.ThrowIfWrong();
        return new VaultProvider(url!, token, mount, prefix);
    }

    public override string SourceOf(string name) => $"{mount}/{PathOf(name)} in {Description}";

    protected override async Task<IEnumerable<(string Name, string? Text)>> FetchAsync(
        IReadOnlyList<string> wanted, CancellationToken cancellation)
    {
        // Any other engine answers our reads as if it were empty, and every variable would take its default.
        var isVersion2 = await IsVersion2Async(cancellation);
        if (isVersion2 == false)
        {
            throw WrongEngine();
        }

        ConcurrentBag<(string Name, string? Text)> found = [];
        var options = new ParallelOptions { MaxDegreeOfParallelism = 8, CancellationToken = cancellation };
        await Parallel.ForEachAsync(wanted, options, async (name, stop) => found.Add((name, await FetchAsync(name).WaitAsync(stop))));

        // Where a proxy keeps that question from Vault, version 1 shows by having secrets at its own paths.
        if (isVersion2 is null && found.All(secret => secret.Text is null))
        {
            await Parallel.ForEachAsync(wanted, options, async (name, stop) =>
            {
                if (await GetAsync($"{mount}/{PathOf(name)}", stop) is not null)
                {
                    throw WrongEngine();
                }
            });
        }

        return found;
    }

    protected override string? Explain(Exception fault) => (fault as VaultApiException)?.HttpStatusCode switch
    {
        null => null,
        HttpStatusCode.Forbidden => $"It refuses the token. Use one that has not expired, and may read {mount}/data/{PathOf("*")}.",
        HttpStatusCode.NotFound => $"It has no secrets engine at '{mount}'. Set mount to the path of a KV engine of version 2.",
        HttpStatusCode.ServiceUnavailable => "It is sealed or down for maintenance. Unseal it.",
        var status => $"It answered {(int)status}. Its own log says why.",
    };

    private string PathOf(string name) => string.IsNullOrEmpty(prefix) ? name : $"{prefix}/{name}";

    private VariableException WrongEngine() => new(
        Description, $"The mount '{mount}' is not a KV engine of version 2. Upgrade version 1 with: vault kv enable-versioning {mount}");

    // Vault's own command line asks this way, which any token with a right under the mount may. VaultSharp has no call for it.
    private async Task<bool?> IsVersion2Async(CancellationToken cancellation) =>
        (await GetAsync($"sys/internal/ui/mounts/{mount}", cancellation))?["data"] is JsonObject engine && engine.ContainsKey("type")
            ? engine["options"]?["version"]?.ToString() == "2"
            : null;

    /// <summary>Null for a refusal, which the reads that follow explain.</summary>
    private async Task<JsonNode?> GetAsync(string path, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, $"{url.AbsoluteUri.TrimEnd('/')}/v1/{path}");
        request.Headers.Add("X-Vault-Token", token);
        request.Headers.Add("X-Vault-Request", "true");
        using var answer = await s_http.SendAsync(request, cancellation);
        return answer.IsSuccessStatusCode ? JsonNode.Parse(await answer.Content.ReadAsStringAsync(cancellation)) : null;
    }

    private async Task<string?> FetchAsync(string name)
    {
        try
        {
            var secret = await _client.V1.Secrets.KeyValue.V2.ReadSecretAsync(PathOf(name), mountPoint: mount);
            return secret.Data.Data.TryGetValue("value", out var value)
                ? value?.ToString()
                : throw new VariableException(
                    SourceOf(name), $"The secret has no key 'value'. Write it with: vault kv put -mount={mount} {PathOf(name)} value=…");
        }
        catch (VaultApiException fault) when (fault.Message.Contains("Invalid path for a versioned", StringComparison.Ordinal))
        {
            throw new VariableException(Description, $"'{mount}' goes on past the engine's own path. The rest belongs in prefix.");
        }
        // A missing or deleted secret is a 404 with no error in it. A missing mount is a 404 that has one.
        catch (VaultApiException fault) when (fault.HttpStatusCode == HttpStatusCode.NotFound && fault.ApiErrors?.Any() != true)
        {
            // A web server's own 404 page must not pass for an empty Vault.
            return fault.Message.TrimStart().StartsWith('{') ? null : throw new InvalidDataException();
        }
    }
}
