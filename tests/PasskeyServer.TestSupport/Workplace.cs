using PasskeyServer.Commands;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Variables.Providers;

namespace PasskeyServer.TestSupport;

/// <summary>An operator's folder and environment, in which commands run inside the test's own process.</summary>
internal sealed class Workplace : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("passkey-workplace-").FullName;

    /// <summary>By full names.</summary>
    public Dictionary<string, string> Environment { get; } = [];

    public TimeProvider Clock { get; set; } = TimeProvider.System;

    public string this[string path] => Path.GetFullPath(path, Folder);

    /// <param name="variables">Each as <c>name=value</c>, by its plain name.</param>
    public Workplace Set(params string[] variables)
    {
        foreach (var parts in variables.Select(variable => variable.Split('=', 2)))
        {
            Environment[PrefixedKeyProvider.KeyOf(parts[0])] = parts[1];
        }

        return this;
    }

    public void Write(string path, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[path])!);
        File.WriteAllText(this[path], text);
    }

    public LiveSettings Load() => LiveSettings.Load(Environment, Folder);

    public async Task<ProcessResult> RunAsync(params string[] arguments)
    {
        using StringWriter output = new(), error = new();
        // Ends a server that starts where a test expects it to refuse.
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        var context = new CommandContext(Environment, Folder, output, error) { Clock = Clock };
        return new ProcessResult(await CommandLine.RunAsync(arguments, context, patience.Token), output.ToString(), error.ToString());
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
