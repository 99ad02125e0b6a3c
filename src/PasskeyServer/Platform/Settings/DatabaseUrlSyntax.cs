using System.Data.Common;
using System.Text.RegularExpressions;

namespace PasskeyServer.Platform.Settings;

/// <summary>Takes <c>database_url</c> apart, in whichever of its notations: a URL, libpq's pairs, or an Npgsql connection string.</summary>
internal static partial class DatabaseUrlSyntax
{
    /// <summary>Each parameter's last value, under its name in lower case. The parts of a URL get libpq's names.</summary>
    /// <exception cref="FormatException">It is in none of the notations.</exception>
    public static Dictionary<string, string> Read(string text)
    {
        // Dashboards offer the URL as a psql command, and some files of variables keep the quotes around it.
        text = Wrapping().Replace(text.Trim(), "${inside}");
        var url = Url().Match(text);
        Dictionary<string, string> parameters = [];
        foreach (var (name, value) in url.Success ? FromUrl(url) : StartsAsPairs().IsMatch(text) ? FromPairs(text) : FromKeywords(text))
        {
            // Messages name parameters, so what may be the rest of a password must not pass for one.
            var key = Name().IsMatch(name) ? name.ToLowerInvariant() : throw new FormatException();
            if (value.Length > 0 || key == "ssl")
            {
                parameters[key] = value;
            }
        }

        // In JDBC's URLs, unlike libpq's, asking for TLS also asks for the certificate to be checked.
        if (url.Groups["jdbc"].Success && parameters.GetValueOrDefault("ssl") is "" or "true"
            && parameters.GetValueOrDefault("sslfactory") != DatabaseTls.TrustingFactory)
        {
            parameters.TryAdd("sslmode", "verify-full");
        }

        return parameters;
    }

    // System.Uri cannot hold what libpq allows here: several hosts, or none.
    private static IEnumerable<(string, string)> FromUrl(Match url)
    {
        var rest = url.Groups["rest"].Value;
        var login = QuestionMarkInPassword().Match(rest);
        var at = login.Success ? login.Length - 1 : Cut(rest, '?').Before.LastIndexOf('@');
        var (user, password) = Cut(rest[..Math.Max(at, 0)], ':');
        var (location, query) = Cut(rest[(at + 1)..], '?');
        var (hosts, database) = Cut(location, '/');
        var colon = hosts.LastIndexOf(':');
        var hasOnePort = colon > hosts.LastIndexOf(']') && !hosts.Contains(',', StringComparison.Ordinal);
        var (host, port) = hasOnePort ? (hosts[..colon], hosts[(colon + 1)..]) : (hosts, "");

        (string Name, string Value)[] parts =
            [("host", host), ("port", port), ("dbname", database), ("user", user), ("password", password)];
        var pairs = (url.Groups["jdbc"].Success ? query.Replace('+', ' ') : query).Split('&', StringSplitOptions.RemoveEmptyEntries);
        return parts.Concat(pairs.Select(pair => ((string Name, string Value))Cut(pair, '=')))
            .Select(part => (Uri.UnescapeDataString(part.Name), Uri.UnescapeDataString(part.Value)));
    }

    private static IEnumerable<(string, string)> FromPairs(string text) => Pairs().Match(text) is { Success: true } pairs
        ? pairs.Groups["name"].Captures.Zip(
            pairs.Groups["value"].Captures, (name, value) => (name.Value, Escape().Replace(value.Value, "$1")))
        : throw new FormatException();

    private static IEnumerable<(string, string)> FromKeywords(string text)
    {
        try
        {
            var keywords = new DbConnectionStringBuilder { ConnectionString = text };
            return [.. keywords.Keys.Cast<string>().Select(name => (name, (string)keywords[name]))];
        }
        catch (ArgumentException)
        {
            throw new FormatException();
        }
    }

    private static (string Before, string After) Cut(string text, char separator) =>
        text.Split(separator, 2) is [var before, var after] ? (before, after) : (text, "");

    [GeneratedRegex("""^(psql\s+)?((?<quote>['"])(?<inside>.*)\k<quote>|(?<inside>.*))$""")]
    private static partial Regex Wrapping();

    // SQLAlchemy names its driver after a plus.
    [GeneratedRegex(@"^(?<jdbc>jdbc:)?postgres(ql)?(\+\w+)?://(?<rest>.*)$", RegexOptions.IgnoreCase)]
    private static partial Regex Url();

    // Not host:5432?user=ada@example.org
    [GeneratedRegex(@"^[^/@?]*:(?![0-9]*\?\w+=)[^/@?]*\?[^/@]*@")]
    private static partial Regex QuestionMarkInPassword();

    [GeneratedRegex(@"^[a-z_]+\s*=\s*('[^']*'|[^\s;]+)\s+[a-z_]+\s*=")]
    private static partial Regex StartsAsPairs();

    [GeneratedRegex(@"^(?>\s*(?<name>[a-z_]+)\s*=\s*('(?<value>(\\.|[^'\\])*)'|(?<value>[^\s']\S*|$)))+$")]
    private static partial Regex Pairs();

    [GeneratedRegex(@"\\(.)")]
    private static partial Regex Escape();

    [GeneratedRegex("^[A-Za-z_][A-Za-z0-9_. -]{0,63}$")]
    private static partial Regex Name();
}
