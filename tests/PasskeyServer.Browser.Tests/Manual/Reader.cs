using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.RegularExpressions;

namespace PasskeyServer.Browser.Tests.Manual;

/// <summary>
/// Someone who pastes a guide's commands into a shell, in a clone of their own. Only two things differ from the page: each port is
/// a free one, and nothing is built or downloaded, since the tests' own build and packages stand in.
/// </summary>
internal sealed partial class Reader : IAsyncDisposable
{
    private const string Shell = """
        dotnet() {
          [ "$1 $2" = 'run --project' ]
          local project=$3
          shift 3
          [ "${1-}" != -- ] || shift
          if [ "$project" = src/PasskeyServer ]; then
            command dotnet "$SERVER/PasskeyServer.dll" "$@"
          else
            local built=("$ROOT/$project/$OUTPUT"/*.runtimeconfig.json)
            cd "$project" && command dotnet "${built[0]%.runtimeconfig.json}.dll" "$@"
          fi
        }
        npm() { if [ "$1" = install ]; then ln -s "$ROOT/node_modules"; else command npm --no-update-notifier "$@"; fi; }
        passkey-server() { dotnet run --project src/PasskeyServer -- "$@"; }
        eval "$0"
        """;

    private static readonly string[] s_bash = ["bash", "-euo", "pipefail", "-c", Shell];

    private readonly ServerProcess _server = new() { Program = s_bash };
    private readonly ConcurrentDictionary<string, int> _ports = new();
    private readonly ConcurrentQueue<string?> _appLog = new();
    private readonly List<Process> _apps = [];

    public ApiClient Api => new(_server.Url);

    public Dictionary<string, string> Environment => _server.Environment;

    public static async Task<Reader> CloneAsync(params string[] examples)
    {
        var reader = new Reader();
        reader._ports["8080"] = new Uri(reader._server.Url).Port;
        reader.Environment["ROOT"] = Repository.Root;
        reader.Environment["SERVER"] = await PublishedServer.FolderAsync();
        reader.Environment["OUTPUT"] = $"bin/{new DirectoryInfo(AppContext.BaseDirectory).Parent!.Name}/net10.0";
        reader.Environment["HOME"] = reader.Environment["XDG_CONFIG_HOME"] = reader.Environment["XDG_DATA_HOME"] = reader._server.Folder;
        foreach (var file in examples.Select(name => $"examples/{name}"))
        {
            var copy = Path.Combine(reader._server.Folder, file);
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            await File.WriteAllTextAsync(copy, reader.Here(await File.ReadAllTextAsync(Path.Combine(Repository.Root, file))));
        }

        return reader;
    }

    /// <summary>The enrollment link in a command's output.</summary>
    public static string LinkIn(string output) => Assert.Single(Link().Matches(output)).Value;

    /// <summary>The text with this reader's ports.</summary>
    public string Here(string text) => Port().Replace(text, port => $"{_ports.GetOrAdd(port.Value, _ => Machine.FreePort())}");

    public async Task<string> RunAsync(params string[] blocks) =>
        (await _server.RunAsync(Here(string.Concat(blocks)))).EnsureSuccess().Output;

    /// <summary>Runs blocks, of which the last starts the server.</summary>
    public Task ServeAsync(params string[] blocks) => _server.StartAsync(blocks is [] ? "passkey-server" : Here(string.Concat(blocks)));

    /// <summary>Runs a block in a further terminal, until an app answers at the address.</summary>
    public async Task StartAppAsync(string block, string address)
    {
        var start = new ProcessStartInfo(s_bash[0], [.. s_bash[1..], Here(block)])
        {
            WorkingDirectory = _server.Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (key, value) in Environment)
        {
            start.Environment[key] = value;
        }

        var app = Process.Start(start)!;
        _apps.Add(app);
        app.OutputDataReceived += (_, line) => _appLog.Enqueue(line.Data);
        app.ErrorDataReceived += (_, line) => _appLog.Enqueue(line.Data);
        app.BeginOutputReadLine();
        app.BeginErrorReadLine();
        await Eventually.TrueAsync(new ApiClient(Here(address)).AnswersAsync, () => string.Join('\n', _appLog));
    }

    public async Task StopAppsAsync()
    {
        foreach (var app in _apps)
        {
            app.Kill(entireProcessTree: true);
            await app.WaitForExitAsync();
            app.Dispose();
        }

        _apps.Clear();
    }

    public async ValueTask DisposeAsync()
    {
        await StopAppsAsync();
        await _server.DisposeAsync();
    }

    [GeneratedRegex(@"\b(8080|3000|900[012])\b")]
    private static partial Regex Port();

    [GeneratedRegex(@"http://\S+#enroll=\S+")]
    private static partial Regex Link();
}
