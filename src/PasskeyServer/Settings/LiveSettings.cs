using Microsoft.Extensions.Options;
using PasskeyServer.Variables;

namespace PasskeyServer.Settings;

/// <summary>What one read of the providers did.</summary>
/// <param name="Applied">What changed, and is now in effect.</param>
/// <param name="NeedRestart">Variables whose new value waits for a restart.</param>
/// <param name="Problems">If there are any, nothing changed.</param>
internal sealed record ReloadResult(IReadOnlyList<string> Applied, IReadOnlyList<string> NeedRestart, IReadOnlyList<VariableProblem> Problems);

/// <summary>The last good settings. A reload replaces the whole snapshot or nothing.</summary>
internal sealed class LiveSettings : IOptionsMonitor<ServerSettings>
{
    private readonly Lock _reloading = new();
    private volatile ServerSettings _current;
    private VariableSet _variables;
    private SettingFiles _files;

    /// <exception cref="VariableException">With everything that is wrong.</exception>
    public LiveSettings(VariableSources sources)
    {
        Sources = sources;
        _variables = sources.Read();
        _files = new SettingFiles(sources.CurrentDirectory);
        _current = SettingsBinder.Bind(_variables, _files);
    }

    private event Action<ServerSettings, string?>? Changed;

    public VariableSources Sources { get; }

    public ServerSettings CurrentValue => _current;

    /// <exception cref="VariableException">With everything that is wrong.</exception>
    public static LiveSettings Load(IReadOnlyDictionary<string, string> environment, string currentDirectory) =>
        new(new VariableSources(environment, currentDirectory));

    public ServerSettings Get(string? name) => _current;

    public IDisposable OnChange(Action<ServerSettings, string?> listener)
    {
        Changed += listener;
        return new Subscription(() => Changed -= listener);
    }

    /// <summary>Reads every provider again, now.</summary>
    public ReloadResult Reload()
    {
        lock (_reloading)
        {
            try
            {
                var read = Sources.Read();
                VariableException.ThrowIfAny(read.Problems);
                string[] needRestart = [.. read.ChangedSince(_variables).Where(variable => !variable.Live).Select(variable => variable.Name)];
                return new ReloadResult(Apply(read.AppliedTo(_variables)), needRestart, []);
            }
            catch (VariableException fault)
            {
                return new ReloadResult([], [], fault.Problems);
            }
        }
    }

    private List<string> Apply(VariableSet variables)
    {
        List<string> changes = [.. variables.ChangedSince(_variables).Select(variable => variable.Name)];
        if (_files.HaveChanged())
        {
            changes.Add("certificate files");
        }

        if (changes.Count > 0)
        {
            var files = new SettingFiles(Sources.CurrentDirectory);
            _current = SettingsBinder.Bind(variables, files, _current);
            (_variables, _files) = (variables, files);
            Changed?.Invoke(_current, Options.DefaultName);
        }

        return changes;
    }

    private sealed class Subscription(Action end) : IDisposable
    {
        public void Dispose() => end();
    }
}
