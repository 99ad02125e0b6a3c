namespace PasskeyServer.Variables.Providers;

/// <summary>
/// One file for each variable, as Docker and Kubernetes mount secrets: <c>secret_key</c>, <c>secret-key</c> or its full key.
/// </summary>
/// <param name="required">Whether a folder that cannot be listed is a problem. It always is once it has been listed.</param>
internal sealed class SecretFilesProvider(string folder, bool required) : VariableProvider
{
    private readonly Dictionary<string, (string Path, bool IsGuessed)> _files = [];
    private bool _required = required;

    public override string SourceOf(string name) => _files[name].Path;

    public override bool IsGuessed(string name) => _files[name].IsGuessed;

    protected override void Read(Manifest manifest, IReadOnlyList<string> wanted)
    {
        List<VariableProblem> problems = [];
        var files = ListFiles().ToLookup(NameOf);
        foreach (var paths in files)
        {
            var (name, path) = (paths.Key, paths.First());
            if (!manifest.Variables.ContainsKey(name))
            {
                // Other programs' secrets share the folder, so only a near miss counts.
                if (Spelling.Nearest(name, wanted.Where(other => !files.Contains(other)), mostEdits: name.Length < 10 ? 1 : 2)
                    is { } nearest)
                {
                    problems.Add(new(path, $"There is no variable {name}. Did you mean {nearest}?"));
                }
            }
            else if (paths.Count() > 1)
            {
                problems.Add(new(string.Join(", ", paths), $"Each of these sets {name}. Keep one."));
            }
            else if (wanted.Contains(name))
            {
                // echo and editors end a file with a line break that is no part of the secret.
                Set(name, TextFile.Read(path, out var isGuessed).TrimEnd('\r', '\n'));
                _files[name] = (path, isGuessed);
            }
        }

        VariableException.ThrowIfAny(problems);
    }

    private static string NameOf(string path)
    {
        var key = Path.GetFileName(path).Replace('-', '_').ToUpperInvariant();
        var prefix =
            Array.Find([PrefixedKeyProvider.Prefix, PrefixedKeyProvider.SpinPrefix], p => key.StartsWith(p, StringComparison.Ordinal));
        return key[(prefix?.Length ?? 0)..].ToLowerInvariant();
    }

    private string[] ListFiles()
    {
        try
        {
            string[] files = _required || Directory.Exists(folder) ? [.. Directory.GetFiles(folder).Order(StringComparer.Ordinal)] : [];
            _required |= files.Length > 0;
            return files;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return _required
                ? throw new VariableException(
                    folder, $"This folder of secrets is missing, or the user {Environment.UserName} may not list it.")
                : [];
        }
    }
}
