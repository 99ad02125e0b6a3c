using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Npgsql;
using static PasskeyServer.Storage.Postgres.PostgresConnections;

namespace PasskeyServer.Platform.Settings;

/// <summary>How far PostgreSQL's certificate is checked. Several parameters decide that, which Npgsql reads more laxly.</summary>
internal static class DatabaseTls
{
    public const string TrustingFactory = "org.postgresql.ssl.NonValidatingFactory";

    /// <summary>Applies the parameters that decide it, and removes them from <paramref name="parameters"/>.</summary>
    /// <param name="isLocal">Over a Unix socket, PostgreSQL speaks no TLS, and libpq asks for none.</param>
    public static void Take(Dictionary<string, string> parameters, NpgsqlConnectionStringBuilder connection, bool isLocal)
    {
        string? Take(string name) => parameters.Remove(name, out var value) ? value : null;

        var (named, asked, required) = (Take("sslmode"), Take("ssl"), Take("requiressl"));
        var mode = ModeOf(named ?? asked ?? (required == "1" ? required : null) ?? Variable("PGSSLMODE"));
        var root = Take("sslrootcert");
        if (root is null && (mode >= SslMode.Require || (mode is null && Variable("PGSSLROOTCERT") == SystemRoots)))
        {
            root = Variable("PGSSLROOTCERT") ?? (mode == SslMode.Require ? InHome("root.crt") : null);
        }

        if (root == SystemRoots)
        {
            // Public authorities vouch for anyone's server, so without the name their word means nothing.
            mode = mode is null or SslMode.VerifyFull
                ? SslMode.VerifyFull
                : throw new FormatException("sslrootcert=system needs sslmode=verify-full.");
        }
        else if (root is not null && mode is not (SslMode.Disable or SslMode.VerifyFull))
        {
            mode = SslMode.VerifyCA;
        }

        // Prisma's and JDBC's own words for checking the certificate, or not.
        mode = Take("sslaccept") switch
        {
            null or "accept_invalid_certs" => mode,
            "strict" => mode == SslMode.Disable ? mode : SslMode.VerifyFull,
            _ => throw new FormatException("sslaccept must be strict or accept_invalid_certs."),
        };
        mode = Take("sslfactory") switch
        {
            null or TrustingFactory or "org.postgresql.ssl.LibPQFactory" => mode,
            "org.postgresql.ssl.DefaultJavaSSLFactory" => mode == SslMode.Require ? SslMode.VerifyFull : mode,
            _ => throw new FormatException("sslfactory names Java code, which cannot run here. Use sslmode and sslrootcert."),
        };

        if (mode is { } chosen)
        {
            connection.SslMode = isLocal ? SslMode.Disable : chosen;
        }

        if (root is not null && connection.SslMode != SslMode.Disable)
        {
            connection.RootCertificate = root;
        }
    }

    /// <summary>Makes the paths absolute, and tries the files, which Npgsql would first read in the middle of a handshake.</summary>
    public static void LocateFiles(NpgsqlConnectionStringBuilder connection, SettingFiles files)
    {
        if (connection.RootCertificate is { } root and not SystemRoots)
        {
            connection.RootCertificate = Locate("sslrootcert", root, files, text => TlsCertificate.ParseCertificates(text));
        }

        if (connection.SslKey is { } key)
        {
            connection.SslKey = Locate("sslkey", key, files);
        }

        if (connection.SslCertificate is { } own)
        {
            connection.SslCertificate = Locate("sslcert", own, files);
            var keyPath = connection.SslKey ?? Variable("PGSSLKEY") ?? InHome("postgresql.key");
            CheckOwnCertificate(connection.SslCertificate, keyPath, connection.SslPassword);
        }
    }

    private static SslMode? ModeOf(string? text) => text?.ToLowerInvariant().Replace("-", "", StringComparison.Ordinal) switch
    {
        null => null,
        "disable" or "false" or "0" => SslMode.Disable,
        "allow" => SslMode.Allow,
        "prefer" => SslMode.Prefer,
        "require" or "noverify" or "true" or "1" or "" => SslMode.Require,
        "verifyca" => SslMode.VerifyCA,
        "verifyfull" => SslMode.VerifyFull,
        _ => throw new FormatException("sslmode must be disable, allow, prefer, require, verify-ca or verify-full."),
    };

    private static string Locate(string name, string path, SettingFiles files, Action<string>? checkPem = null)
    {
        try
        {
            var text = files.ReadText(path);
            if (!IsPkcs12(path))
            {
                checkPem?.Invoke(text);
            }

            return files.FullPath(path);
        }
        catch (FormatException fault)
        {
            throw new FormatException($"{name}: {fault.Message}");
        }
    }

    private static void CheckOwnCertificate(string path, string? key, string? password)
    {
        try
        {
            using var certificate = IsPkcs12(path) ? X509CertificateLoader.LoadPkcs12FromFile(path, password)
                : string.IsNullOrEmpty(password) ? X509Certificate2.CreateFromPemFile(path, key)
                : X509Certificate2.CreateFromEncryptedPemFile(path, password, key);
        }
        catch (Exception fault) when (fault is CryptographicException or ArgumentException or IOException or UnauthorizedAccessException)
        {
            throw new FormatException(
                "sslcert must be a PEM certificate whose key is in sslkey, or a .pfx file, and sslpassword must open it. "
                + "If it is the server's authority, as in Prisma's URLs, write sslrootcert.");
        }
    }

    private static bool IsPkcs12(string path) => path.EndsWith(".pfx", StringComparison.OrdinalIgnoreCase);

    private static string? Variable(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    private static string? InHome(string file)
    {
        var path = OperatingSystem.IsWindows()
            ? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.ApplicationData), "postgresql", file)
            : Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".postgresql", file);
        return File.Exists(path) ? path : null;
    }
}
