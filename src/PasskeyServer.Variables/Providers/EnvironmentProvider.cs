namespace PasskeyServer.Variables.Providers;

/// <summary>Variables under prefixed, upper-case keys: <c>PASSKEY_VARIABLE_RP_ID</c>, or else <c>SPIN_VARIABLE_RP_ID</c>.</summary>
internal class EnvironmentProvider(Func<IEnumerable<KeyValuePair<string, string>>> entries) : VariableProvider
{
    public const string Prefix = "PASSKEY_VARIABLE_";
    public const string SpinPrefix = "SPIN_VARIABLE_";

    private readonly Dictionary<string, string> _keys = [];

    public static string KeyOf(string name) => Prefix + name.ToUpperInvariant();

    public override string SourceOf(string name) => Locate(_keys[name]);

    protected virtual string Locate(string key) => $"{key} in the environment";

    protected override void Read(Manifest manifest, IReadOnlyList<string> wanted)
    {
        var all = entries().ToList();
        List<VariableProblem> problems = [];
        foreach (var prefix in (string[])[SpinPrefix, Prefix])
        {
            foreach (var (key, text) in all.Where(entry => entry.Key.StartsWith(prefix, StringComparison.OrdinalIgnoreCase)))
            {
                var name = key[prefix.Length..].ToLowerInvariant();
                if (manifest.Variables.ContainsKey(name))
                {
                    if (text.Length > 0)
                    {
                        Set(name, text);
                        _keys[name] = key;
                    }
                }
                else if (Spelling.Nearest(name, manifest.Variables.Keys) is { } nearest)
                {
                    problems.Add(new(Locate(key), $"There is no variable {name}. Did you mean {prefix}{nearest.ToUpperInvariant()}?"));
                }
                else if (prefix == Prefix)
                {
                    // Under Spin's prefix, a name that is like none of ours may belong to a Spin application.
                    problems.Add(new(Locate(key), $"There is no variable {name}. Remove it; the config command lists them all."));
                }
            }
        }

        VariableException.ThrowIfAny(problems);
    }
}
