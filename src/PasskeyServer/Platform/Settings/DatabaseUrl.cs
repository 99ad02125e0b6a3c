using System.Globalization;
using Npgsql;
using PasskeyServer.Storage.Postgres;

namespace PasskeyServer.Platform.Settings;

/// <summary>Turns <c>database_url</c> into an Npgsql connection string. No message quotes a value: any may be a stray password.</summary>
internal sealed class DatabaseUrl(string connectionString, IReadOnlyList<string> ignored)
{
    // A socket's whole path must fit in 107 bytes, and ends in /.s.PGSQL.5432.
    private const int LongestSocketFolder = 93;

    // Linux's and Windows's own wait before the first keepalive.
    private const int UsualIdleSeconds = 7200;

    private const string Fix =
        "Write it as postgres://user:password@host:5432/database, with special characters in the password percent-encoded, " +
        "or as Host=…;Database=…;Username=…;Password=…. Leave it unset for SQLite.";

    public string ConnectionString => connectionString;

    /// <summary>The parameters that cannot be honoured, and do no harm by that.</summary>
    public IReadOnlyList<string> Ignored => ignored;

    /// <summary>Looks at none of the files that it names.</summary>
    public static string ToConnectionString(string text) => Translate(text, out _).ConnectionString;

    /// <summary>Also refuses what would otherwise fail only at the first connection.</summary>
    public static DatabaseUrl Read(string text, SettingFiles files)
    {
        var connection = Translate(text, out var ignored);
        DatabaseTls.LocateFiles(connection, files);
        try
        {
            new PostgresDatabase(connection.ConnectionString).Dispose();
        }
        catch (Exception fault) when (fault is ArgumentException or NotSupportedException)
        {
            throw new FormatException($"Its parameters do not go together: {fault.Message.Split(" (Parameter")[0].TrimEnd('.')}.");
        }

        return new DatabaseUrl(connection.ConnectionString, ignored);
    }

    private static NpgsqlConnectionStringBuilder Translate(string text, out List<string> ignored)
    {
        // Unless it is asked for, trying Kerberos only prints an error where its library is missing, as in containers.
        var connection = new NpgsqlConnectionStringBuilder { GssEncryptionMode = GssEncryptionMode.Disable };
        ignored = [];
        try
        {
            var parameters = Parameters(text);
            var hosts = TakeHosts(parameters, connection, isKeywords: !text.Contains("://", StringComparison.Ordinal));
            DatabaseTls.Take(parameters, connection, isLocal: hosts.All(IsSocket));
            ignored.AddRange(parameters.Keys.Where(name => !DatabaseParameters.TryApply(name, parameters[name], connection)));
            FitKeepalives(connection, hasSocket: hosts.Any(IsSocket));
            return connection;
        }
        catch (FormatException fault)
        {
            throw new FormatException($"{fault.Message} {Fix}");
        }
    }

    private static Dictionary<string, string> Parameters(string text)
    {
        try
        {
            return DatabaseUrlSyntax.Read(text)
                .GroupBy(parameter => DatabaseParameters.NameInLibpq(parameter.Key), parameter => parameter.Value)
                .ToDictionary(spellings => spellings.Key, spellings => spellings.Last());
        }
        catch (FormatException)
        {
            throw new FormatException("It cannot be read.");
        }
    }

    private static string[] TakeHosts(Dictionary<string, string> parameters, NpgsqlConnectionStringBuilder connection, bool isKeywords)
    {
        // Npgsql cannot dial one address and check the certificate for another name, so hostaddr counts only by itself.
        if (!parameters.Remove("host", out var list) && !parameters.Remove("hostaddr", out list))
        {
            list = isKeywords && !parameters.ContainsKey("dbname") ? throw new FormatException("It names no host.") : DefaultHost();
        }

        var hosts = list.Split(',', StringSplitOptions.TrimEntries);
        var ports = parameters.Remove("port", out var given) ? given.Split(',', StringSplitOptions.TrimEntries) : [];
        if (!hosts.All(IsHost) || !ports.All(IsPort) || (ports.Length > 1 && ports.Length != hosts.Length))
        {
            throw new FormatException("Its host or port cannot be read.");
        }

        if (ports is [var port])
        {
            connection.Port = int.Parse(port, CultureInfo.InvariantCulture);
        }

        connection.Host = string.Join(',', ports.Length > 1 ? hosts.Zip(ports, (host, own) => $"{host}:{own}") : hosts);
        return hosts;
    }

    // Npgsql fails to connect where libpq ignores them, on a Unix socket, and where it takes the system's idle time.
    private static void FitKeepalives(NpgsqlConnectionStringBuilder connection, bool hasSocket)
    {
        if (hasSocket)
        {
            Array.ForEach(["TCP Keepalive", "TCP Keepalive Time", "TCP Keepalive Interval"], keyword => connection.Remove(keyword));
        }
        else if (connection is { TcpKeepAliveInterval: > 0, TcpKeepAliveTime: 0 })
        {
            connection.TcpKeepAliveTime = UsualIdleSeconds;
        }
    }

    // Where libpq looks: Debian's and Red Hat's folder for sockets, or else PostgreSQL's own.
    private static string DefaultHost() => Environment.GetEnvironmentVariable("PGHOST") is { Length: > 0 } host ? host
        : OperatingSystem.IsWindows() ? "localhost"
        : Directory.Exists("/var/run/postgresql") ? "/var/run/postgresql" : "/tmp";

    private static bool IsSocket(string host) => host is ['/' or '@', ..];

    private static bool IsHost(string host) => IsSocket(host)
        ? host.Length <= LongestSocketFolder
        : Uri.CheckHostName(host) != UriHostNameType.Unknown
            || (host.LastIndexOf(':') is > 0 and var colon && IsPort(host[(colon + 1)..])
                && Uri.CheckHostName(host[..colon]) != UriHostNameType.Unknown);

    private static bool IsPort(string text) =>
        ushort.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var port) && port > 0;
}
