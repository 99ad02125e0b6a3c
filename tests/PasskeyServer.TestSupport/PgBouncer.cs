using System.Diagnostics;

namespace PasskeyServer.TestSupport;

/// <summary>A real PgBouncer on loopback, in transaction mode, with only two connections to PostgreSQL for its clients to share.</summary>
internal sealed class PgBouncer : IAsyncDisposable
{
    private readonly string _folder = Directory.CreateTempSubdirectory("passkey-pgbouncer-").FullName;
    private readonly Process _process;

    private PgBouncer(string program, Uri database)
    {
        var port = Machine.FreePort();
        var (users, settings) = (Path.Combine(_folder, "users"), Path.Combine(_folder, "pgbouncer.ini"));
        File.WriteAllText(users, $"\"{database.UserInfo.Replace(":", "\" \"", StringComparison.Ordinal)}\"\n");
        File.WriteAllText(settings, $"""
            [databases]
            * = host={database.Host} port={database.Port}
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = {port}
            unix_socket_dir =
            auth_type = scram-sha-256
            auth_file = {users}
            pool_mode = transaction
            default_pool_size = 2
            server_round_robin = 1
            log_connections = 0
            log_disconnections = 0
            """);

        // It refuses to run as root, and reads its files again as the user that it becomes.
        string[] user = [];
        if (Environment.IsPrivilegedProcess && !OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(_folder, File.GetUnixFileMode(_folder) | UnixFileMode.OtherExecute);
            user = ["--user=nobody"];
        }

        _process = Process.Start(new ProcessStartInfo(program, [.. user, settings]) { RedirectStandardError = true })!;
        Url = $"postgres://{database.UserInfo}@127.0.0.1:{port}{database.AbsolutePath}";
    }

    /// <summary>The <c>database_url</c> that leads through it.</summary>
    public string Url { get; }

    public static async Task<PgBouncer> StartAsync(string databaseUrl)
    {
        var program = Machine.FindProgram("pgbouncer") ?? "/usr/sbin/pgbouncer";
        if (!File.Exists(program))
        {
            Machine.Lacks("PgBouncer is not installed. tests/run installs it.");
        }

        var (pooler, log) = (new PgBouncer(program, new Uri(databaseUrl)), "");
        while (!log.Contains("process up", StringComparison.Ordinal))
        {
            log += await pooler._process.StandardError.ReadLineAsync() ?? throw new InvalidOperationException($"PgBouncer ended: {log}");
        }

        _ = pooler._process.StandardError.ReadToEndAsync();
        return pooler;
    }

    public async ValueTask DisposeAsync()
    {
        _process.Kill();
        await _process.WaitForExitAsync();
        _process.Dispose();
        Directory.Delete(_folder, recursive: true);
    }
}
