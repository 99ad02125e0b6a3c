using PasskeyServer.Variables.Providers;

namespace PasskeyServer.Variables;

/// <summary>The value of every declared variable at one moment.</summary>
internal sealed class VariableSet
{
    private readonly Dictionary<string, VariableValue> _given;

    private VariableSet(Manifest manifest, Dictionary<string, VariableValue> given, IReadOnlyList<VariableProblem> problems) =>
        (Manifest, _given, Problems) = (manifest, given, problems);

    public Manifest Manifest { get; }

    /// <summary>What went wrong while reading. The values are still there, so that they can be checked in the same pass.</summary>
    public IReadOnlyList<VariableProblem> Problems { get; }

    /// <summary>What may not have been read as it was meant, but stops nothing.</summary>
    public IReadOnlyList<VariableProblem> Notices { get; private init; } = [];

    public VariableValue this[string name] => _given.GetValueOrDefault(name)
        ?? new VariableValue(Manifest.Variables[name].Default?.Render(other => this[other].Text) ?? "", VariableValue.DefaultSource);

    /// <summary>Asks each provider, highest first, for the variables that none before it had.</summary>
    public static VariableSet Read(Manifest manifest, IEnumerable<VariableProvider> providers)
    {
        Dictionary<string, VariableValue> given = [];
        List<VariableProblem> problems = [];
        List<VariableProblem> notices = [];
        foreach (var provider in providers)
        {
            var wanted = manifest.Variables.Keys.Where(name => !given.ContainsKey(name)).ToList();
            problems.AddRange(provider.Load(manifest, wanted));
            notices.AddRange(provider.Notices);
            foreach (var name in wanted)
            {
                // Compose files and templates leave a variable empty to mean that it is not set.
                if (provider.TryGet(name, out var text) && !string.IsNullOrEmpty(text))
                {
                    given[name] = new VariableValue(text, provider.SourceOf(name));
                    if (TextFile.DoubtAbout(text, provider.IsGuessed(name), manifest.Variables[name].Secret) is { } doubt)
                    {
                        notices.Add(new VariableProblem(provider.SourceOf(name), doubt));
                    }
                }
            }
        }

        problems.AddRange(
            from variable in manifest.Variables.Values
            where variable.Default is null && !given.ContainsKey(variable.Name)
            select new VariableProblem(variable.Name, $"It is required. Set {PrefixedKeyProvider.KeyOf(variable.Name)}."));
        return new VariableSet(manifest, given, problems) { Notices = notices };
    }

    public IEnumerable<Variable> ChangedSince(VariableSet earlier) =>
        Manifest.Variables.Values.Where(variable => this[variable.Name].Text != earlier[variable.Name].Text);

    /// <summary>These values for the live variables, and those of <paramref name="running"/> for the ones that need a restart.</summary>
    public VariableSet AppliedTo(VariableSet running)
    {
        var live = _given.Where(entry => Manifest.Variables[entry.Key].Live);
        var pinned = running._given.Where(entry => !Manifest.Variables[entry.Key].Live);
        return new VariableSet(Manifest, live.Concat(pinned).ToDictionary(), Problems) { Notices = Notices };
    }

    /// <summary>The settings that the manifest gives to one component; it can read no others.</summary>
    public Component Component(string name, ICollection<VariableProblem> problems, ICollection<VariableProblem>? notices = null) =>
        new(name, this, problems, notices ?? []);
}
