using System.Text.RegularExpressions;
using Azure;
using Azure.Core.Pipeline;
using Azure.Identity;
using Azure.Security.KeyVault.Secrets;

namespace PasskeyServer.Variables.Providers;

/// <summary>Azure Key Vault, with client credentials only: no other sign-in is tried, so no metadata service is ever called.</summary>
internal sealed partial class AzureKeyVaultProvider(SecretClient client) : RemoteProvider
{
    // Spin's names for the clouds.
    private static readonly Dictionary<string, string> s_authorities = new(StringComparer.OrdinalIgnoreCase)
    {
        ["AzurePublicCloud"] = "https://login.microsoftonline.com/",
        ["AzureChina"] = "https://login.chinacloudapi.cn/",
        ["AzureGermany"] = "https://login.microsoftonline.de/",
        ["AzureGovernment"] = "https://login.microsoftonline.us/",
    };

    public override string Description => $"Azure Key Vault at {client.VaultUri.Authority}";

    /// <param name="transport">Carries every request, those for tokens too. None means the library's own.</param>
    public static AzureKeyVaultProvider From(ProviderTable table, HttpMessageHandler? transport)
    {
        table.AllowOnly("vault_url", "client_id", "client_secret", "tenant_id", "authority_host");
        var (url, authority) = (table.Url("vault_url", "https"), Authority(table));
        var (tenant, clientId, secret) = (table.Required("tenant_id"), table.Required("client_id"), table.Required("client_secret"));
        if (!tenant.All(c => char.IsAsciiLetterOrDigit(c) || c is '.' or '-'))
        {
            table.Report("tenant_id is not a tenant's id. Copy it from: az account show --query tenantId");
        }

        table.ThrowIfWrong();
        var signIn = new ClientSecretCredentialOptions { AuthorityHost = authority, DisableInstanceDiscovery = true };
        var secrets = new SecretClientOptions();
        signIn.Retry.MaxRetries = secrets.Retry.MaxRetries = 1;
        if (transport is not null)
        {
            signIn.Transport = secrets.Transport = new HttpClientTransport(transport);
        }

        return new AzureKeyVaultProvider(new SecretClient(url, new ClientSecretCredential(tenant, clientId, secret, signIn), secrets));
    }

    public override string SourceOf(string name) => $"{SecretNameOf(name)} in {Description}";

    // Key Vault bills and throttles by request, so one listing spares a read for each variable that it lacks.
    protected override async Task<IEnumerable<(string Name, string? Text)>> FetchAsync(
        IReadOnlyList<string> wanted, CancellationToken cancellation)
    {
        var present = await client.GetPropertiesOfSecretsAsync(cancellation)
            .Where(secret => secret.Enabled != false)
            .Select(secret => secret.Name)
            .ToHashSetAsync(StringComparer.OrdinalIgnoreCase, cancellation);
        return await Task.WhenAll(wanted.Where(name => present.Contains(SecretNameOf(name))).Select(async name =>
            (name, (string?)(await client.GetSecretAsync(SecretNameOf(name), cancellationToken: cancellation)).Value.Value)));
    }

    protected override string? Explain(Exception fault) => fault switch
    {
        _ when Find<HttpRequestException>(fault) is not null => null,
        AuthenticationFailedException =>
            $"Signing in failed{(EntraErrorCode().Match(fault.ToString()) is { Success: true } code ? $" ({code.Value})" : "")}. " +
            "Check tenant_id, client_id and authority_host, and that client_secret has not expired.",
        RequestFailedException { Status: 401 or 403 } =>
            "It refuses this client. Give it the role Key Vault Secrets User (get and list), and let it through the vault's firewall.",
        RequestFailedException { Status: > 0 and var status } => $"It answered {status}. Check vault_url, and the vault's own log.",
        _ => null,
    };

    // A secret's name may hold only letters, digits and dashes.
    private static string SecretNameOf(string name) => name.Replace('_', '-');

    private static Uri? Authority(ProviderTable table)
    {
        var text = table.Optional("authority_host") ?? "AzurePublicCloud";
        if (Uri.TryCreate(s_authorities.GetValueOrDefault(text, text), UriKind.Absolute, out var url) && url.Scheme == "https")
        {
            return url;
        }

        table.Report($"authority_host must be an https:// address, or one of {string.Join(", ", s_authorities.Keys)}.");
        return null;
    }

    [GeneratedRegex(@"AADSTS\d+")]
    private static partial Regex EntraErrorCode();
}
