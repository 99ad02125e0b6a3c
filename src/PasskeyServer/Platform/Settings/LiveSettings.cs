using Microsoft.Extensions.Options;
using PasskeyServer.Variables;

namespace PasskeyServer.Platform.Settings;

/// <summary>What one read of the providers did.</summary>
/// <param name="Applied">What changed, and is now in effect.</param>
/// <param name="NeedRestart">Variables whose new value waits for a restart.</param>
/// <param name="Problems">If there are any, no variable changed.</param>
internal sealed record ReloadResult(
    IReadOnlyList<string> Applied, IReadOnlyList<string> NeedRestart, IReadOnlyList<VariableProblem> Problems);

/// <summary>The last good settings. A reload replaces the whole snapshot or nothing.</summary>
internal sealed class LiveSettings : IOptionsMonitor<ServerSettings>
{
    private static readonly TimeSpan s_settling = TimeSpan.FromMilliseconds(100);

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
        _current = SettingsBinder.Bind(_variables, _files) with { Realm = sources.Realm };
    }

    private event Action<ServerSettings, string?>? Changed;

    public VariableSources Sources { get; }

    public ServerSettings CurrentValue => _current;

    /// <summary>The values that are in effect, without those that wait for a restart.</summary>
    public VariableSet Variables => _variables;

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
            List<string> applied = [];
            List<string> needRestart = [];
            List<VariableProblem> problems = [];
            try
            {
                var read = ReadSettled();
                needRestart.AddRange(read.ChangedSince(_variables).Where(variable => !variable.Live).Select(variable => variable.Name));
                applied = Apply(read.AppliedTo(_variables));
            }
            catch (VariableException fault)
            {
                problems.AddRange(fault.Problems);
                try
                {
                    // A certificate must be renewed even while a secret store is down or another value or file is wrong.
                    applied = Apply(_variables, keptBranding: _current.Branding);
                }
                catch (VariableException further)
                {
                    problems.AddRange(further.Problems);
                }
            }

            return new ReloadResult(applied, needRestart, [.. problems.Distinct()]);
        }
    }

    // A file that is being saved reads as empty for a moment, which would put every live variable back to its default.
    private VariableSet ReadSettled()
    {
        var read = Sources.Read();
        VariableException.ThrowIfAny(read.Problems);
        if (!read.AppliedTo(_variables).ChangedSince(_variables).Any())
        {
            return read;
        }

        Thread.Sleep(s_settling);
        var again = Sources.Read();
        VariableException.ThrowIfAny(again.Problems);
        return again.ChangedSince(read).Any() ? _variables : again;
    }

    private List<string> Apply(VariableSet variables, BrandingSettings? keptBranding = null)
    {
        List<string> changes = [.. variables.ChangedSince(_variables).Select(variable => variable.Name)];
        if (_files.HaveChanged())
        {
            changes.Add("certificate files");
        }

        if (keptBranding is null && _current.Branding.Folder?.HasChanged() == true)
        {
            changes.Add("branding files");
        }

        if (changes.Count > 0)
        {
            var files = new SettingFiles(Sources.CurrentDirectory);
            _current = SettingsBinder.Bind(variables, files, _current, keptBranding) with { Realm = Sources.Realm };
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
