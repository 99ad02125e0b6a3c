using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using PasskeyServer.Variables.Providers;

namespace PasskeyServer.TestSupport;

/// <summary>The published server as a child process, on a free loopback port, in a folder of its own.</summary>
internal sealed class ServerProcess : IAsyncDisposable
{
    private static readonly TimeSpan s_patience = TimeSpan.FromMinutes(2);

    private readonly ConcurrentQueue<string> _log = new();
    private Process? _process;

    /// <param name="variables">By their plain names, such as <c>database_url</c>.</param>
    public ServerProcess(params IEnumerable<(string Name, string Value)> variables)
    {
        Variables["listen"] = $"http://localhost:{Machine.FreePort()}";
        foreach (var (name, value) in variables)
        {
            Variables[name] = value;
        }
    }

    /// <summary>By their plain names. A change counts from the next start or command.</summary>
    public Dictionary<string, string> Variables { get; } = [];

    /// <summary>Further environment variables, by their full names.</summary>
    public Dictionary<string, string> Environment { get; } = [];

    /// <summary>The program and its first arguments, where that is not <c>dotnet</c> with the published assembly.</summary>
    public string[]? Program { get; init; }

    /// <summary>The current folder of the server and its commands, with <c>data/</c> in it.</summary>
    public string Folder { get; } = Directory.CreateTempSubdirectory("passkey-server-").FullName;

    /// <summary>With no trailing slash, so that it is also the origin.</summary>
    public string Url => Variables["listen"];

    public Process Process => _process ?? throw new InvalidOperationException("The server has not been started.");

    /// <summary>The last lines that the server has printed, over all its starts.</summary>
    public string Log => string.Join('\n', _log);

    public static async Task<ServerProcess> StartNewAsync(params IEnumerable<(string Name, string Value)> variables)
    {
        var server = new ServerProcess(variables);
        try
        {
            await server.StartAsync();
            return server;
        }
        catch
        {
            await server.DisposeAsync();
            throw;
        }
    }

    /// <summary>Starts the server, or starts it again, and waits until it says that it is ready.</summary>
    public async Task StartAsync(params string[] arguments)
    {
        var ready = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        void Record(object sender, DataReceivedEventArgs line)
        {
            _log.Enqueue(line.Data ?? "");
            if (_log.Count > 5_000)
            {
                _log.TryDequeue(out _);
            }

            if (!ready.Task.IsCompleted && line.Data?.Contains("Ready. Open", StringComparison.Ordinal) == true)
            {
                ready.TrySetResult();
            }
        }

        _process?.Dispose();
        _process = Process.Start(await StartInfoAsync(arguments))!;
        _process.OutputDataReceived += Record;
        _process.ErrorDataReceived += Record;
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
        if (await Task.WhenAny(ready.Task, _process.WaitForExitAsync()).WaitAsync(s_patience) != ready.Task)
        {
            throw new InvalidOperationException($"The server ended with status {_process.ExitCode}:\n{Log}");
        }
    }

    /// <summary>
    /// Runs a command, such as <c>doctor</c>, with this server's variables and folder, whether or not the server is running.
    /// </summary>
    public async Task<ProcessResult> RunAsync(params string[] arguments) => await Machine.RunAsync(await StartInfoAsync(arguments));

    /// <summary>Sends SIGTERM, and gives the exit status.</summary>
    public async Task<int> StopAsync()
    {
        if (OperatingSystem.IsWindows())
        {
            Process.Kill();
        }
        else
        {
            // The shell's own kill: slim images have no program of that name.
            (await Machine.RunAsync("sh", "-c", string.Create(CultureInfo.InvariantCulture, $"kill -TERM {Process.Id}"))).EnsureSuccess();
        }

        await Process.WaitForExitAsync().WaitAsync(s_patience);
        return Process.ExitCode;
    }

    /// <summary>Sends SIGKILL.</summary>
    public async Task KillAsync()
    {
        Process.Kill(entireProcessTree: Program is not null);
        await Process.WaitForExitAsync().WaitAsync(s_patience);
    }

    public async Task RestartAsync()
    {
        await StopAsync();
        await StartAsync();
    }

    public async ValueTask DisposeAsync()
    {
        if (_process is not null)
        {
            await KillAsync();
            _process.Dispose();
        }

        Directory.Delete(Folder, recursive: true);
    }

    private async Task<ProcessStartInfo> StartInfoAsync(string[] arguments)
    {
        var program = Program ?? ["dotnet", Path.Combine(await PublishedServer.FolderAsync(), "PasskeyServer.dll")];
        var start = new ProcessStartInfo(program[0], [.. program[1..], .. arguments])
        {
            WorkingDirectory = Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // The developer's own settings must not reach a test.
        string[] prefixes = ["PASSKEY_", PrefixedKeyProvider.SpinPrefix, "OTEL_"];
        foreach (var key in
            start.Environment.Keys.Where(key => prefixes.Any(prefix => key.StartsWith(prefix, StringComparison.Ordinal))).ToList())
        {
            start.Environment.Remove(key);
        }

        foreach (var (key, value) in
            Variables.ToDictionary(entry => PrefixedKeyProvider.KeyOf(entry.Key), entry => entry.Value).Concat(Environment))
        {
            start.Environment[key] = value;
        }

        return start;
    }
}
