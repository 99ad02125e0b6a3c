using Npgsql;

namespace PasskeyServer.Platform.Settings;

/// <summary>Turns <c>database_url</c> into an Npgsql connection string. No message quotes it: any part may be a stray password.</summary>
internal static class DatabaseUrl
{
    private const string Mend =
        "Write it as postgres://user:password@host:5432/database, with special characters in the password percent-encoded, " +
        "or as Host=…;Database=…;Username=…;Password=…. Leave it unset for SQLite.";

    // libpq's parameters, where Npgsql's keyword is not the same words with spaces.
    private static readonly Dictionary<string, string> s_keywords = new()
    {
        ["user"] = "Username",
        ["dbname"] = "Database",
        ["sslcert"] = "SSL Certificate",
        ["sslrootcert"] = "Root Certificate",
        ["connect_timeout"] = "Timeout",
        ["gssencmode"] = "GSS Encryption Mode",
        ["target_session_attrs"] = "Target Session Attributes",
    };

    public static string ToConnectionString(string text)
    {
        NpgsqlConnectionStringBuilder connection;
        try
        {
            connection = text.Trim().Split("://", 2) is ["postgres" or "postgresql", var rest] ? FromUrl(rest) : new(text.Trim());
        }
        catch (Exception fault) when (fault is ArgumentException or FormatException or OverflowException or KeyNotFoundException)
        {
            throw new FormatException($"It cannot be read, or has a parameter that Npgsql does not know. {Mend}");
        }

        if (string.IsNullOrEmpty(connection.Host))
        {
            throw new FormatException($"It names no host. {Mend}");
        }

        // Unless it is asked for, trying Kerberos only prints an error where its library is missing, as in containers.
        if (!connection.ShouldSerialize("GSS Encryption Mode"))
        {
            connection.GssEncryptionMode = GssEncryptionMode.Disable;
        }

        return connection.ConnectionString;
    }

    // System.Uri cannot hold what libpq allows here: several hosts, or none.
    private static NpgsqlConnectionStringBuilder FromUrl(string url)
    {
        var (location, query) = Cut(url, '?');
        var at = location.LastIndexOf('@');
        var (user, password) = Cut(location[..Math.Max(at, 0)], ':');
        var (hosts, database) = Cut(location[(at + 1)..], '/');
        var colon = hosts.LastIndexOf(':');
        var hasOnePort = colon > hosts.LastIndexOf(']') && !hosts.Contains(',', StringComparison.Ordinal);
        var (host, port) = hasOnePort ? (hosts[..colon], hosts[(colon + 1)..]) : (hosts, "");

        var connection = new NpgsqlConnectionStringBuilder();
        (string, string)[] parts = [("host", host), ("port", port), ("dbname", database), ("user", user), ("password", password)];
        foreach (var (name, encoded) in parts.Concat(query.Split('&').Select(parameter => Cut(parameter, '='))))
        {
            if (Uri.UnescapeDataString(encoded) is { Length: > 0 } value)
            {
                var keyword = s_keywords.GetValueOrDefault(name) ?? Uri.UnescapeDataString(name).Replace('_', ' ');
                connection[keyword] = name == "sslmode" ? value.Replace("-", "", StringComparison.Ordinal) : value;
            }
        }

        return connection;
    }

    private static (string Before, string After) Cut(string text, char separator) =>
        text.Split(separator, 2) is [var before, var after] ? (before, after) : (text, "");
}
