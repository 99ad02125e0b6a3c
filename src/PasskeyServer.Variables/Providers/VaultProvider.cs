using System.Collections.Concurrent;
using System.Net;
using VaultSharp;
using VaultSharp.Core;
using VaultSharp.V1.AuthMethods.Token;

namespace PasskeyServer.Variables.Providers;

/// <summary>HashiCorp Vault's KV engine, version 2. As in Spin, each variable is a secret of its own with the key <c>value</c>.</summary>
internal sealed class VaultProvider(Uri url, string token, string mount, string? prefix) : RemoteProvider
{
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
        ConcurrentBag<(string, string?)> found = [];
        var options = new ParallelOptions { MaxDegreeOfParallelism = 8, CancellationToken = cancellation };
        await Parallel.ForEachAsync(wanted, options, async (name, stop) => found.Add((name, await FetchAsync(name).WaitAsync(stop))));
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
        // A missing or deleted secret is a 404 with no error in it. A missing mount is a 404 that has one.
        catch (VaultApiException fault) when (fault.HttpStatusCode == HttpStatusCode.NotFound && fault.ApiErrors?.Any() != true)
        {
            // A web server's own 404 page must not pass for an empty Vault.
            return fault.Message.TrimStart().StartsWith('{') ? null : throw new InvalidDataException();
        }
    }
}
