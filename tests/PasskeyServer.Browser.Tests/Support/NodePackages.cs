namespace PasskeyServer.Browser.Tests.Support;

internal static class NodePackages
{
    public static string FileOf(string package, string file)
    {
        var path = Path.Combine(Repository.Root, "node_modules", package, file);
        if (!File.Exists(path))
        {
            Machine.Lacks($"{package} is not installed. tests/run installs it, as does npm ci.");
        }

        return path;
    }
}
