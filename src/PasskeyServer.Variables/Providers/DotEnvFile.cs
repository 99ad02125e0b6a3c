namespace PasskeyServer.Variables.Providers;

/// <summary>A .env file that need not exist, as it was last read.</summary>
internal sealed class DotEnvFile(string path)
{
    private Dictionary<string, (string Value, int Line)> _entries = [];
    private bool _hasExisted;
    private bool _isGuessed;

    public IEnumerable<string> Keys => _entries.Keys;

    public bool IsGuessed => _isGuessed;

    public string Locate(string key) => $"{key} in {Path.GetFileName(path)}, line {_entries[key].Line}";

    public Dictionary<string, string> Read(ICollection<VariableProblem> problems)
    {
        // A file that has gone is a provider that is down. Falling back to the defaults could open registration to all.
        _hasExisted |= File.Exists(path);
        _entries = _hasExisted
            ? DotEnv.Parse(TextFile.Read(path, out _isGuessed), (line, message) => problems.Add(new($"{path}, line {line}", message)))
            : [];
        return _entries.ToDictionary(entry => entry.Key, entry => entry.Value.Value, StringComparer.OrdinalIgnoreCase);
    }
}
