namespace PasskeyServer.Variables.Providers;

/// <summary>Spin's <c>env</c> provider: the environment under a prefix of the operator's choice, and then a .env file.</summary>
internal sealed class ListedEnvironmentProvider(string prefix, IReadOnlyDictionary<string, string> environment, string? dotEnvPath)
    : VariableProvider
{
    private readonly DotEnvFile? _file = dotEnvPath is null ? null : new(dotEnvPath);

    public static ListedEnvironmentProvider From(ProviderTable table, IReadOnlyDictionary<string, string> environment, string folder)
    {
        table.AllowOnly("prefix", "dotenv_path");
        var prefix = table.Optional("prefix") is { } given ? $"{given}_" : table.Has("prefix") ? "" : PrefixedKeyProvider.SpinPrefix;
        var path = table.Optional("dotenv_path");
        table.ThrowIfWrong();
        return new ListedEnvironmentProvider(prefix, environment, path is null ? null : Path.Combine(folder, path));
    }

    public override string SourceOf(string name) =>
        IsInEnvironment(name) ? $"{KeyOf(name)} in the environment" : _file!.Locate(KeyOf(name));

    public override bool IsGuessed(string name) => !IsInEnvironment(name) && _file!.IsGuessed;

    protected override void Read(Manifest manifest, IReadOnlyList<string> wanted)
    {
        List<VariableProblem> problems = [];
        var entries = _file?.Read(problems);
        if (dotEnvPath is not null && !File.Exists(dotEnvPath))
        {
            Notices.Add(new(dotEnvPath, "There is no such file, so dotenv_path sets nothing."));
        }

        foreach (var name in wanted)
        {
            Set(name, IsInEnvironment(name) ? environment[KeyOf(name)] : entries?.GetValueOrDefault(KeyOf(name)));
        }

        VariableException.ThrowIfAny(problems);
    }

    private string KeyOf(string name) => prefix + name.ToUpperInvariant();

    private bool IsInEnvironment(string name) => environment.GetValueOrDefault(KeyOf(name)) is { Length: > 0 };
}
