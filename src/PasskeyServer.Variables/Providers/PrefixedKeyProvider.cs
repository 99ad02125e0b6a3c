namespace PasskeyServer.Variables.Providers;

/// <summary>Variables under prefixed, upper-case keys: <c>PASSKEY_VARIABLE_RP_ID</c>, or else <c>SPIN_VARIABLE_RP_ID</c>.</summary>
internal abstract class PrefixedKeyProvider : VariableProvider
{
    public const string Prefix = "PASSKEY_VARIABLE_";
    public const string SpinPrefix = "SPIN_VARIABLE_";

    private static readonly string[] s_lowestFirst = [SpinPrefix, Prefix];

    private readonly Dictionary<string, string> _keys = [];

    public static string KeyOf(string name) => Prefix + name.ToUpperInvariant();

    public override string SourceOf(string name) => Locate(_keys[name]);

    public abstract string Locate(string key);

    protected abstract IEnumerable<KeyValuePair<string, string>> ReadEntries(ICollection<VariableProblem> problems);

    protected override void Read(Manifest manifest, IReadOnlyList<string> wanted)
    {
        List<VariableProblem> problems = [];
        foreach (var (key, text) in ReadEntries(problems).OrderBy(entry => Array.IndexOf(s_lowestFirst, PrefixOf(entry.Key))))
        {
            var prefix = PrefixOf(key);
            var name = key[(prefix?.Length ?? 0)..].ToLowerInvariant();
            if (prefix is not null && manifest.Variables.ContainsKey(name))
            {
                if (text.Length > 0)
                {
                    Set(name, text);
                    _keys[name] = key;
                }
            }
            else if ((prefix is null ? SlipInPrefix(name, manifest) : SlipInName(prefix, name, manifest)) is { } slip)
            {
                problems.Add(new(Locate(key), slip));
            }
        }

        VariableException.ThrowIfAny(problems);
    }

    public static string? PrefixOf(string key) =>
        Array.Find(s_lowestFirst, prefix => key.StartsWith(prefix, StringComparison.OrdinalIgnoreCase));

    // Under Spin's prefix, a name that is like none of ours may belong to a Spin application.
    private static string? SlipInName(string prefix, string name, Manifest manifest) =>
        Spelling.Nearest(name, manifest.Variables.Keys) is { } nearest
            ? $"There is no variable {name}. Did you mean {prefix}{nearest.ToUpperInvariant()}?"
            : prefix == Prefix ? $"There is no variable {name}. Remove it; the config command lists them all." : null;

    private static string? SlipInPrefix(string key, Manifest manifest) => (
        from name in manifest.Variables.Keys
        where key.EndsWith(name, StringComparison.Ordinal)
        let prefix = Spelling.Nearest(key[..^name.Length].ToUpperInvariant(), s_lowestFirst, mostEdits: 2)
        where prefix is not null
        select $"Its prefix is misspelt. Did you mean {prefix}{name.ToUpperInvariant()}?").FirstOrDefault();
}
