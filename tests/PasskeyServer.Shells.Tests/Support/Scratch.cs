namespace PasskeyServer.Shells.Tests.Support;

/// <summary>Folders outside the checkout. As an assembly fixture, it removes them when the tests end.</summary>
public sealed class Scratch : IDisposable
{
    private static readonly string s_root = Directory.CreateTempSubdirectory("passkey-shells-").FullName;
    private static readonly string[] s_madeByTools = ["node_modules", "dist", "bin", "obj"];

    public void Dispose() => Directory.Delete(s_root, recursive: true);

    internal static string Folder(string name) => Directory.CreateDirectory(Path.Combine(s_root, $"{name}-{Guid.NewGuid():N}")).FullName;

    /// <summary>Copies a folder of the repository, without what was built or installed in it.</summary>
    internal static string CopyOf(string path)
    {
        var target = Folder(Path.GetFileName(path));
        Copy(new DirectoryInfo(Tools.InRepository(path)), target);
        return target;
    }

    private static void Copy(DirectoryInfo from, string to)
    {
        Directory.CreateDirectory(to);
        foreach (var file in from.EnumerateFiles())
        {
            file.CopyTo(Path.Combine(to, file.Name));
        }

        foreach (var inner in from.EnumerateDirectories().Where(inner => !s_madeByTools.Contains(inner.Name)))
        {
            Copy(inner, Path.Combine(to, inner.Name));
        }
    }
}
