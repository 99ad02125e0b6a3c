using System.Globalization;
using System.Text.RegularExpressions;
using Npgsql;
using PasskeyServer.Variables;

namespace PasskeyServer.Platform.Settings;

/// <summary>What the parameters of libpq, JDBC and Prisma mean to Npgsql, whose own keywords pass through.</summary>
internal static partial class DatabaseParameters
{
    private const int LongestTimeout = 1024;

    // One connection holds the set-up lock while another migrates.
    private const int SmallestPool = 2;

    private static readonly string[] s_guards = ["sslmode", "sslrootcert", "channel_binding", "require_auth"];

    /// <summary>Gives one name to the parameters that have several.</summary>
    public static string NameInLibpq(string name) => name.Replace(" ", "", StringComparison.Ordinal).Replace('-', '_') switch
    {
        "host" or "server" => "host",
        "database" or "db" => "dbname",
        "sslmode" or "ssl_mode" => "sslmode",
        "rootcertificate" or "root_certificate" => "sslrootcert",
        "channelbinding" => "channel_binding",
        "requireauth" => "require_auth",
        "connecttimeout" => "connect_timeout",
        "clientencoding" => "client_encoding",
        "targetsessionattributes" or "target_session_attributes" or "targetservertype" => "target_session_attrs",
        _ => name,
    };

    /// <summary>False for one that cannot be honoured and is not about security.</summary>
    /// <exception cref="FormatException">Its value is wrong, or going on without it would be less safe than was asked for.</exception>
    public static bool TryApply(string name, string value, NpgsqlConnectionStringBuilder connection)
    {
        (string Keyword, object Value)[]? meaning;
        try
        {
            meaning = MeaningOf(name, value, connection);
            Array.ForEach(meaning ?? [], setting => connection[setting.Keyword] = setting.Value);
        }
        catch (Exception fault) when (fault is ArgumentException or FormatException or OverflowException)
        {
            throw new FormatException($"The value of {name} is not one that can be used.");
        }

        return meaning is not null || (IsAboutSecurity(name)
            ? throw new FormatException(
                $"The parameter {name} is about security, and cannot be honoured as it is given. Fix or remove it."
                + Spelling.DidYouMean(name, s_guards))
            : false);
    }

    // Nothing means that it is so already, and null that it cannot be.
    private static (string, object)[]? MeaningOf(string name, string value, NpgsqlConnectionStringBuilder connection) => name switch
    {
        "user" => [("Username", value)],
        "dbname" => [("Database", value)],
        "connect_timeout" => [("Timeout", Math.Clamp(Number(value), 0, LongestTimeout))],
        "client_encoding" or "encoding" => value.ToLowerInvariant() is "utf8" or "utf-8" or "auto" ? [] : null,
        "keepalives" => [("TCP Keepalive", Number(value) != 0)],
        "keepalives_idle" => [("TCP Keepalive Time", Number(value))],
        "keepalives_interval" => [("TCP Keepalive Interval", Number(value))],
        "load_balance_hosts" => [("Load Balance Hosts", value.ToLowerInvariant() is "random" or "true")],
        "target_session_attrs" => value == "any" ? []
            : !connection.Host!.Contains(',', StringComparison.Ordinal) ? null
            : [("Target Session Attributes", value == "master" ? "primary" : value)],

        "sslcert" or "sslidentity" => [("SSL Certificate", value)],
        "sslcertmode" => value == "allow" ? [] : null,
        "sslcompression" => value == "0" ? [] : null,
        "sslsni" => value == "1" ? [] : null,
        "ssl_min_protocol_version" => value.ToLowerInvariant() is "tlsv1" or "tlsv1.1" or "tlsv1.2" ? [] : null,
        "gssencmode" => [("GSS Encryption Mode", value)],
        "require_auth" => [("Require Auth", AuthMethod().Replace(value, method => AuthMethodInNpgsql(method.Value)))],

        // A pooler refuses a search path at connection, so the usual schema is left unsaid.
        "schema" or "currentschema" => value == "public" ? [] : [("Search Path", value)],
        "pgbouncer" => value == "true" ? [("Max Auto Prepare", 0)] : [],
        "preparethreshold" or "statement_cache_size" => value == "0" ? [("Max Auto Prepare", 0)] : null,
        "connection_limit" or "maxpoolsize" or "maximum_pool_size" or "maximum pool size" =>
            [("Maximum Pool Size", Math.Max(Number(value), SmallestPool))],

        // The stores cannot work on such connections.
        "multiplexing" or "replication mode" or "replication_mode" => null,
        _ => name.Replace('_', ' ') is var keyword && connection.ContainsKey(keyword) ? [(keyword, value)] : null,
    };

    // Those that are excepted can only make a connection less safe. A service file may hold any parameter.
    private static bool IsAboutSecurity(string name) =>
        name is not ("sslcompression" or "sslsni" or "sslkeylogfile" or "ssl_max_protocol_version" or "gssdelegation" or "gsslib")
        && (SecurityWord().IsMatch(name) || Spelling.Nearest(name, s_guards, mostEdits: 2) is not null);

    private static string AuthMethodInNpgsql(string method) => method switch
    {
        "scram-sha-256" => "ScramSHA256",
        "password" => "Password",
        "none" => "None",
        "md5" or "gss" or "sspi" => method.ToUpperInvariant(),
        _ => method,
    };

    private static int Number(string value) => int.Parse(value, CultureInfo.InvariantCulture);

    [GeneratedRegex("[A-Za-z0-9-]+")]
    private static partial Regex AuthMethod();

    [GeneratedRegex("ssl(?!ess)|tls|cert|auth|gss|krb|scram|crypt|secur|verif|passw|requirepeer|^service(file)?$")]
    private static partial Regex SecurityWord();
}
