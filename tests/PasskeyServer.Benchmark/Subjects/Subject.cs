using System.Security.Cryptography;
using PasskeyServer.Benchmark.Driver;
using PasskeyServer.Platform.Settings;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Benchmark.Subjects;

internal sealed record Launch(string[] Command, Dictionary<string, string> Environment);

/// <summary>A server to measure, on one database.</summary>
/// <param name="Name">As the command line gives it.</param>
/// <param name="Baseline">What <c>tests/baselines/build</c> calls it. None for Passkey Server.</param>
internal sealed record Subject(string Name, string Title, bool OnPostgres, string? Baseline = null)
{
    public static readonly Subject OursSqlite = new("ours-sqlite", "Passkey Server, SQLite", OnPostgres: false);
    public static readonly Subject IdentitySqlite = new("identity-sqlite", "Identity, SQLite", OnPostgres: false, "identity");
    public static readonly Subject NodeSqlite = new("node-sqlite", "SimpleWebAuthn, SQLite", OnPostgres: false, "node");
    public static readonly Subject OursPostgres = new("ours-postgres", "Passkey Server, PostgreSQL", OnPostgres: true);
    public static readonly Subject IdentityPostgres = new("identity-postgres", "Identity, PostgreSQL", OnPostgres: true, "identity");
    public static readonly Subject OidcProvider = new("oidc-provider", "oidc-provider, in memory", OnPostgres: false, "oidc");

    public static readonly Subject[] All = [OursSqlite, IdentitySqlite, NodeSqlite, OidcProvider, OursPostgres, IdentityPostgres];

    public static readonly string AdminKey = RandomNumberGenerator.GetHexString(40);

    public bool IsOurs => Baseline is null;

    public bool HasPasskeys => this != OidcProvider;

    public bool HasOpenId => IsOurs || this == OidcProvider;

    public string DatabaseName => OnPostgres ? "PostgreSQL" : "SQLite";

    /// <param name="tuning">Further environment variables for Passkey Server.</param>
    public async Task<Launch> LaunchAsync(int port, string? databaseUrl, IReadOnlyDictionary<string, string> tuning)
    {
        var url = $"http://localhost:{port}";
        var launch = Baseline switch
        {
            "node" => new Launch(
                ["node", Path.Combine(Repository.Root, "tests/baselines/node/server.js")],
                new() { ["PORT"] = $"{port}", ["NODE_ENV"] = "production" }),
            "oidc" => new Launch(
                ["node", Path.Combine(Repository.Root, "tests/baselines/oidc/server.js")],
                new()
                {
                    ["PORT"] = $"{port}",
                    ["NODE_ENV"] = "production",
                    ["APP_ID"] = OpenIdFlow.AppId,
                    ["APP_SECRET"] = OpenIdFlow.Secret,
                    ["APP_CALLBACK"] = OpenIdFlow.Callback,
                    ["USER_GROUPS"] = string.Join(',', GateFlow.Groups),
                }),
            "identity" => new Launch(
                ["dotnet", Path.Combine(Repository.Root, "artifacts/benchmark/identity/IdentityBaseline.dll")],
                new() { ["ASPNETCORE_URLS"] = url, ["ASPNETCORE_ENVIRONMENT"] = "Production" }),
            _ => new Launch(
                ["dotnet", Path.Combine(await PublishedServer.FolderAsync(), "PasskeyServer.dll")],
                new(Deployed().Where(variable => !tuning.ContainsKey(variable.Key)).Concat(tuning))
                {
                    ["PASSKEY_VARIABLE_LISTEN"] = url,
                    ["PASSKEY_VARIABLE_RATE_LIMIT_PER_MINUTE"] = "0",
                    ["PASSKEY_VARIABLE_ADMIN_API_KEY"] = AdminKey,
                }),
        };
        if (databaseUrl is not null && Baseline is not null)
        {
            launch.Environment["ConnectionStrings__Postgres"] = DatabaseUrl.ToConnectionString(databaseUrl);
        }
        else if (databaseUrl is not null)
        {
            launch.Environment["PASSKEY_VARIABLE_DATABASE_URL"] = databaseUrl;
            launch.Environment["PASSKEY_VARIABLE_SECRET_KEY"] = Guid.NewGuid().ToString("N");
        }

        return launch;
    }

    /// <summary>The runtime's settings that the systemd unit and the image give the server.</summary>
    private static IEnumerable<KeyValuePair<string, string>> Deployed() =>
        from line in File.ReadLines(Path.Combine(Repository.Root, "deploy/passkey-server.service"))
        let parts = line.Split('=', 3)
        where parts is ["Environment", _, _]
        select KeyValuePair.Create(parts[1], parts[2]);
}
