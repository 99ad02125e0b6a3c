namespace PasskeyServer.Platform.Settings;

/// <summary>The files of <c>branding_dir</c>, as they were at one moment.</summary>
internal sealed class BrandingFolder
{
    public const string Locales = "locales/";

    private const int LargestBytes = 1024 * 1024;

    private static readonly string[] s_names = ["logo.svg", "logo.png", "favicon.svg", "custom.css"];

    private readonly string _path;

    /// <exception cref="FormatException">The folder, or a file that is meant for the server, cannot be read.</exception>
    public BrandingFolder(string path)
    {
        _path = path;
        var names = NamesIn("").Concat(Directory.Exists(PathOf(Locales)) ? NamesIn(Locales) : []).ToLookup(IsKnown);
        Files = names[true].ToDictionary(name => name, Read);
        Strays = [.. names[false]];
    }

    /// <summary>By their names within the folder, such as <c>locales/de.json</c>.</summary>
    public IReadOnlyDictionary<string, byte[]> Files { get; }

    /// <summary>The names of files that mean nothing to the server.</summary>
    public IReadOnlyList<string> Strays { get; }

    public static string KnownNames => $"{string.Join(", ", s_names)} and {Locales}*.json";

    public string PathOf(string name) => Path.GetFullPath(name, _path);

    // By content: where Kubernetes mounts the files they are links, whose own times and sizes never change.
    public bool HasChanged()
    {
        try
        {
            var now = new BrandingFolder(_path);
            return !now.Strays.SequenceEqual(Strays) || !now.Files.Keys.SequenceEqual(Files.Keys)
                || now.Files.Any(file => !file.Value.AsSpan().SequenceEqual(Files[file.Key]));
        }
        catch (FormatException)
        {
            return true;
        }
    }

    private static bool IsKnown(string name) => s_names.Contains(name)
        || (name.StartsWith(Locales, StringComparison.Ordinal) && name.EndsWith(".json", StringComparison.Ordinal));

    private List<string> NamesIn(string subfolder)
    {
        try
        {
            var names = Directory.GetFiles(Path.Combine(_path, subfolder)).Select(file => Path.GetFileName(file));
            return [.. names.Where(name => !name.StartsWith('.')).Select(name => subfolder + name).Order(StringComparer.Ordinal)];
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new FormatException(Directory.Exists(_path)
                ? $"{Path.Combine(_path, subfolder)} cannot be listed. Let the user {Environment.UserName} read it."
                : $"There is no folder {_path}. Check the path.");
        }
    }

    private byte[] Read(string name)
    {
        try
        {
            using var file = File.OpenRead(PathOf(name));
            var content = file.Length <= LargestBytes
                ? new byte[file.Length]
                : throw new FormatException($"{PathOf(name)} is larger than 1 MB, and every visitor would load it. Make it smaller.");
            file.ReadExactly(content);
            return content;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or NotSupportedException)
        {
            throw new FormatException($"{PathOf(name)} cannot be read. It must be a file that the user {Environment.UserName} may read.");
        }
    }
}
