using System.Diagnostics;
using System.Globalization;
using System.Net.Sockets;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Benchmark.Subjects;

/// <summary>A subject with a folder, a port and a database of its own, all thrown away at the end.</summary>
internal sealed class Installation : IAsyncDisposable
{
    private static readonly HttpClient s_http = new(new SocketsHttpHandler { UseProxy = false });

    private PostgresCluster? _cluster;
    private string? _databaseUrl;
    private int _postmaster;
    private Launch? _launch;
    private Process? _process;

    public int Port { get; } = Machine.FreePort();

    public string Url => $"http://localhost:{Port}";

    public Subject Subject { get; private set; } = Subject.OursSqlite;

    public string Folder { get; } = Directory.CreateTempSubdirectory("passkey-benchmark-").FullName;

    public int ProcessId => _process!.Id;

    public TimeSpan ServerCpu => _process!.TotalProcessorTime;

    /// <summary>Of the thread on which .NET recompiles hot code. It ends when it has been idle for some seconds.</summary>
    public TimeSpan CompilerCpu => ProcessFamily.CpuOfThreads(ProcessId, ".NET Tiered");

    public TimeSpan? DatabaseCpu => _cluster is null ? null : ProcessFamily.CpuOf(_postmaster);

    /// <summary>The most that was resident at once since the last start.</summary>
    public double PeakMegabytes => Megabytes(process => process.PeakWorkingSet64);

    public double ResidentMegabytes => Megabytes(process => process.WorkingSet64);

    public async Task InstallAsync(Subject subject, IReadOnlyDictionary<string, string> tuning)
    {
        Subject = subject;
        if (subject.OnPostgres)
        {
            _cluster = await PostgresCluster.CreateAsync();
            _databaseUrl = await _cluster.CreateDatabaseAsync();
            using var database = OpenDatabase();
            var pidFile = await database.QueryAsync("SELECT pg_read_file('postmaster.pid')", row => row.GetString(0));
            _postmaster = int.Parse(pidFile[0].Split('\n')[0], CultureInfo.InvariantCulture);
        }

        _launch = await subject.LaunchAsync(Port, _databaseUrl, tuning);
    }

    public Database OpenDatabase() =>
        Database.Create(Path.Combine(Folder, "data"), _databaseUrl is null ? null : DatabaseUrl.ToConnectionString(_databaseUrl));

    /// <summary>Gives the time from starting the process to its first 200 from <c>/health/ready</c>.</summary>
    public async Task<TimeSpan> StartAsync()
    {
        var start = StartInfo("log");
        var clock = Stopwatch.StartNew();
        _process = Process.Start(start)!;
        while (!await IsReadyAsync())
        {
            if (_process.HasExited || clock.Elapsed > TimeSpan.FromMinutes(2))
            {
                throw new IOException($"The server did not get ready:\n{await ReadLogAsync()}");
            }

            await Task.Delay(10);
        }

        return clock.Elapsed;
    }

    /// <summary>Gives the time from starting a command's process to its end.</summary>
    public async Task<TimeSpan> RunAsync(string command, CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        _process = Process.Start(StartInfo("log", command))!;
        await _process.WaitForExitAsync(cancellation);
        var (elapsed, exitCode) = (clock.Elapsed, _process.ExitCode);
        await StopAsync();
        return exitCode == 0 ? elapsed : throw new IOException($"'{command}' failed:\n{await ReadLogAsync()}");
    }

    /// <summary>Runs a command while the server goes on.</summary>
    public async Task RunBesideAsync(string[] arguments, CancellationToken cancellation)
    {
        using var command = Process.Start(StartInfo("command.log", arguments))!;
        await using var stop = cancellation.Register(command.Kill);
        await command.WaitForExitAsync(cancellation);
        if (command.ExitCode != 0)
        {
            throw new IOException($"The command failed:\n{await File.ReadAllTextAsync(Path.Combine(Folder, "command.log"), cancellation)}");
        }
    }

    public async Task StopAsync()
    {
        using var process = _process;
        _process = null;
        if (process is not null)
        {
            process.Kill();
            await process.WaitForExitAsync();
        }
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        await (_cluster?.DisposeAsync() ?? ValueTask.CompletedTask);
        Directory.Delete(Folder, recursive: true);
    }

    private static bool IsSetting(string key) =>
        Array.Exists(["PASSKEY_", "SPIN_VARIABLE_", "OTEL_"], prefix => key.StartsWith(prefix, StringComparison.Ordinal));

    private double Megabytes(Func<Process, long> bytes)
    {
        _process!.Refresh();
        return bytes(_process) / (1024.0 * 1024);
    }

    private ProcessStartInfo StartInfo(string log, params string[] arguments)
    {
        // The log goes to a file, so that the server pays for writing it and the driver pays nothing for reading it.
        string[] command = [.. _launch!.Command, .. arguments];
        var start = new ProcessStartInfo("sh", ["-c", "exec \"$@\" >\"$0\" 2>&1", log, .. command]) { WorkingDirectory = Folder };
        start.Environment.Keys.Where(IsSetting).ToList().ForEach(key => start.Environment.Remove(key));
        foreach (var (name, value) in _launch.Environment)
        {
            start.Environment[name] = value;
        }

        return start;
    }

    private Task<string> ReadLogAsync() => File.ReadAllTextAsync(Path.Combine(Folder, "log"));

    private async Task<bool> IsReadyAsync()
    {
        try
        {
            // A refused connection costs far less this way than through HttpClient, and the server is starting on the same cores.
            using (new TcpClient("127.0.0.1", Port))
            {
                using var answer = await s_http.GetAsync($"http://127.0.0.1:{Port}/health/ready");
                return answer.IsSuccessStatusCode;
            }
        }
        catch (Exception fault) when (fault is SocketException or HttpRequestException)
        {
            return false;
        }
    }
}
