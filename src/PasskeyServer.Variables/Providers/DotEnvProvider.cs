namespace PasskeyServer.Variables.Providers;

/// <summary>The same keys as the environment's, from a file that need not exist.</summary>
internal sealed class DotEnvProvider(string path) : PrefixedKeyProvider
{
    private Dictionary<string, (string Value, int Line)> _entries = [];
    private bool _hasExisted;

    /// <summary>Every key of the last read, with a prefix or without.</summary>
    public IEnumerable<string> Keys => _entries.Keys;

    protected override string Locate(string key) => $"{key} in {Path.GetFileName(path)}, line {_entries[key].Line}";

    protected override IEnumerable<KeyValuePair<string, string>> ReadEntries(ICollection<VariableProblem> problems)
    {
        // A file that has gone is a provider that is down. Falling back to the defaults could open registration to all.
        _hasExisted |= File.Exists(path);
        _entries = _hasExisted
            ? DotEnv.Parse(TextFile.Read(path), (line, message) => problems.Add(new($"{path}, line {line}", message)))
            : [];
        return _entries.Select(entry => KeyValuePair.Create(entry.Key, entry.Value.Value));
    }
}
