namespace PasskeyServer.Platform.Settings;

/// <summary>Finds the files that settings name, and remembers what was in them, so that a renewal is noticed.</summary>
internal sealed class SettingFiles(string currentDirectory)
{
    private readonly Dictionary<string, string> _read = [];

    public string FullPath(string path) => path.Contains('\0', StringComparison.Ordinal)
        ? throw new FormatException("A path cannot hold a NUL character. Remove it.")
        : Path.GetFullPath(path, currentDirectory);

    public bool Exist(params string[] paths) => paths.All(path => File.Exists(Path.Combine(currentDirectory, path)));

    /// <param name="fix">What to do if there is no such file.</param>
    public string ReadText(string path, string fix = "Check the path.")
    {
        path = FullPath(path);
        try
        {
            return _read[path] = File.ReadAllText(path);
        }
        catch (Exception fault) when (fault is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new FormatException($"There is no file {path}. {fix}");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new FormatException($"{path} cannot be read. It must be a file that the user {Environment.UserName} may read.");
        }
    }

    public bool HaveChanged()
    {
        try
        {
            return _read.Any(file => File.ReadAllText(file.Key) != file.Value);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return true;
        }
    }
}
