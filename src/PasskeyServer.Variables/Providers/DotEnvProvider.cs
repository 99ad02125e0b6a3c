namespace PasskeyServer.Variables.Providers;

/// <summary>The same keys as the environment's, from a file that need not exist.</summary>
internal sealed class DotEnvProvider(string path) : PrefixedKeyProvider
{
    private readonly DotEnvFile _file = new(path);

    public string Path => path;

    /// <summary>Every key of the last read, with a prefix or without.</summary>
    public IEnumerable<string> Keys => _file.Keys;

    public override bool IsGuessed(string name) => _file.IsGuessed;

    public override string Locate(string key) => _file.Locate(key);

    protected override IEnumerable<KeyValuePair<string, string>> ReadEntries(ICollection<VariableProblem> problems) => _file.Read(problems);
}
