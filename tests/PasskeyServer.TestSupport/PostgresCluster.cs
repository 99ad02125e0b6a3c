using System.Diagnostics;
using System.Globalization;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using PasskeyServer.Storage;

namespace PasskeyServer.TestSupport;

/// <summary>A throwaway PostgreSQL cluster on loopback, run from this machine's binaries.</summary>
internal sealed class PostgresCluster : IAsyncDisposable
{
    // PostgreSQL refuses to run as root.
    private const string UnprivilegedUser = "nobody";

    private readonly string _folder = Directory.CreateTempSubdirectory("passkey-postgres-").FullName;
    private readonly string _password = RandomNumberGenerator.GetHexString(32);

    private PostgresCluster()
    {
    }

    /// <summary>The folder with <c>initdb</c> and <c>pg_ctl</c>, if this machine has one.</summary>
    public static string? Binaries { get; } = FindBinaries();

    public int Port { get; } = Machine.FreePort();

    /// <summary>The <c>database_url</c> of the maintenance database, as the superuser.</summary>
    public string Url => $"postgres://postgres:{_password}@127.0.0.1:{Port}/postgres";

    private static bool IsRoot => Environment.IsPrivilegedProcess && !OperatingSystem.IsWindows();

    private string Data => Path.Combine(_folder, "data");

    /// <summary>Makes a cluster and starts it.</summary>
    /// <param name="durable">Whether commits wait for the disk. Only tests of crashes and of speed need that.</param>
    /// <param name="certificate">With an EC key. It turns TLS on.</param>
    public static async Task<PostgresCluster> CreateAsync(bool durable = true, X509Certificate2? certificate = null)
    {
        if (Binaries is null)
        {
            Machine.Lacks("PostgreSQL's binaries (initdb, pg_ctl) are not installed. tests/run installs them.");
        }

        var cluster = new PostgresCluster();
        try
        {
            await cluster.InitializeAsync(durable, certificate);
            await cluster.StartAsync();
            return cluster;
        }
        catch
        {
            await cluster.DisposeAsync();
            throw;
        }
    }

    /// <summary>The <c>database_url</c> of a new, empty database.</summary>
    public Task<string> CreateDatabaseAsync() => PostgresServer.CreateDatabaseAsync(Url);

    public async Task StartAsync() =>
        (await RunAsync("pg_ctl", "start", "--wait", "--timeout=120", "-D", Data, "-l", Path.Combine(_folder, "log"))).EnsureSuccess();

    public async Task StopAsync() => (await StopAsync("fast")).EnsureSuccess();

    /// <summary>Ends every process with no checkpoint, so that the next start has to recover from the write-ahead log.</summary>
    public async Task CrashAsync() => (await StopAsync("immediate")).EnsureSuccess();

    public async ValueTask DisposeAsync()
    {
        await StopAsync("immediate");
        Directory.Delete(_folder, recursive: true);
    }

    private static string? FindBinaries()
    {
        if (Machine.FindProgram("initdb") is { } onPath)
        {
            return Path.GetDirectoryName(onPath);
        }

        // Debian and Ubuntu keep them off the PATH, in a folder for each version.
        const string Versions = "/usr/lib/postgresql";
        return (Directory.Exists(Versions) ? Directory.GetDirectories(Versions) : [])
            .OrderByDescending(
                folder => double.TryParse(Path.GetFileName(folder), CultureInfo.InvariantCulture, out var version) ? version : 0)
            .Select(folder => Path.Combine(folder, "bin"))
            .FirstOrDefault(folder => File.Exists(Path.Combine(folder, "initdb")));
    }

    private async Task InitializeAsync(bool durable, X509Certificate2? certificate)
    {
        var passwordFile = Path.Combine(_folder, "password");
        await File.WriteAllTextAsync(passwordFile, _password);
        var tlsFile = Path.Combine(_folder, "tls.pem");
        if (certificate is not null)
        {
            using var key = certificate.GetECDsaPrivateKey()!;
            await using var file = new StreamWriter(PrivateFiles.Open(tlsFile, FileMode.CreateNew));
            await file.WriteAsync($"{certificate.ExportCertificatePem()}\n{key.ExportPkcs8PrivateKeyPem()}\n");
        }

        if (IsRoot)
        {
            (await Machine.RunAsync("chown", "-R", UnprivilegedUser, _folder)).EnsureSuccess();
        }

        string[] access = ["--username=postgres", "--auth=scram-sha-256", $"--pwfile={passwordFile}"];
        (await RunAsync("initdb", ["-D", Data, "--encoding=UTF8", "--no-locale", "--no-sync", .. access])).EnsureSuccess();
        await File.AppendAllLinesAsync(Path.Combine(Data, "postgresql.conf"), [
            "listen_addresses = '127.0.0.1'",
            $"port = {Port}",
            "unix_socket_directories = ''",
            "max_connections = 300",
            $"fsync = {(durable ? "on" : "off")}",
            certificate is null ? "" : $"ssl = on\nssl_cert_file = '{tlsFile}'\nssl_key_file = '{tlsFile}'",
        ]);
    }

    private Task<ProcessResult> StopAsync(string mode) => RunAsync("pg_ctl", "stop", "--wait", "-D", Data, "-m", mode);

    private Task<ProcessResult> RunAsync(string program, params string[] arguments) =>
        Machine.RunAsync(new ProcessStartInfo(Path.Combine(Binaries!, program), arguments)
        {
            WorkingDirectory = _folder,
            UserName = IsRoot ? UnprivilegedUser : "",
        });
}
