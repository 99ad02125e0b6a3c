using System.Text.RegularExpressions;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Variables;

namespace PasskeyServer.Hosting.Realms;

/// <summary>What came of reading one realm's file.</summary>
/// <param name="Settings">None if the variables are wrong.</param>
/// <param name="Problems">If there are any, the realm is refused.</param>
internal sealed record RealmReading(string Name, LiveSettings? Settings, IReadOnlyList<VariableProblem> Problems);

/// <summary>The files in <c>realms_dir</c> at one moment.</summary>
internal sealed partial class RealmFolder
{
    /// <summary>The realm of the server's own variables.</summary>
    public const string DefaultName = ServerSettings.DefaultRealm;

    public const string NameRule =
        $"A realm's name has up to 63 letters, digits, hyphens and underscores, begins with a letter or digit, and is not '{DefaultName}'.";

    private const string Extension = ".env";

    private readonly SortedDictionary<string, string> _files = new(StringComparer.Ordinal);
    private readonly List<VariableProblem> _strays = [];

    /// <exception cref="VariableException">The folder is missing or unreadable.</exception>
    public RealmFolder(string path)
    {
        try
        {
            // Hidden files are editors' drafts, and the links by which Kubernetes swaps a volume.
            foreach (var file in Directory.GetFiles(path).Where(file => Path.GetFileName(file)[0] != '.').Order(StringComparer.Ordinal))
            {
                Add(file);
            }
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new VariableException("realms_dir", fault is DirectoryNotFoundException
                ? $"There is no folder {path}. Check the path, or make it with: passkey-server realms add NAME --domain DOMAIN"
                : $"{path} cannot be read. It must be a folder that the user {Environment.UserName} may read.");
        }
    }

    /// <summary>Paths, by the realms' names.</summary>
    public IReadOnlyDictionary<string, string> Files => _files;

    /// <summary>Files that look as if they were meant to be realms, and are not.</summary>
    public IReadOnlyList<VariableProblem> Strays => _strays;

    /// <summary>In lower case, since Windows and macOS would give two spellings one data folder. None if it breaks the rule.</summary>
    public static string? NameOf(string text) =>
        Name().IsMatch(text) && text.ToLowerInvariant() is not DefaultName and var name ? name : null;

    public static string PathOf(string folder, string name) => Path.Combine(folder, name + Extension);

    public RealmReading Read(string name, LiveSettings server)
    {
        try
        {
            return new(name, new LiveSettings(server.Sources.ForRealm(name, _files[name], server)), []);
        }
        catch (VariableException fault)
        {
            return new(name, null, fault.Problems);
        }
    }

    /// <summary>Every realm, as a server that started now would judge it.</summary>
    public List<RealmReading> ReadAll(LiveSettings server) =>
        RealmConflicts.Judge([.. _files.Keys.Select(name => Read(name, server))], [server.CurrentValue]);

    [GeneratedRegex(@"^[A-Za-z0-9][A-Za-z0-9_-]{0,62}\z")]
    private static partial Regex Name();

    private void Add(string file)
    {
        if (file.EndsWith($"{Extension}.txt", StringComparison.OrdinalIgnoreCase))
        {
            _strays.Add(new(file, $"It is no realm, since its name does not end in {Extension}. Take the .txt off."));
        }
        else if (!file.EndsWith(Extension, StringComparison.OrdinalIgnoreCase))
        {
            return;
        }
        else if (NameOf(Path.GetFileNameWithoutExtension(file)) is not { } name)
        {
            _strays.Add(new(file, $"It is no realm. {NameRule} Rename the file."));
        }
        else if (!_files.TryAdd(name, file))
        {
            _strays.Add(new(file, $"It is passed over, since the realm {name} has the file {_files[name]}. Remove one."));
        }
    }
}
