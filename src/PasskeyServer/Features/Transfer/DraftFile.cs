using PasskeyServer.Platform.Terminal;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Transfer;

/// <summary>A private file that gets its name only once it is whole and on disk, and never takes the place of another.</summary>
internal sealed class DraftFile : IDisposable
{
    private readonly string _destination;

    public DraftFile(string destination)
    {
        if (System.IO.Path.Exists(destination))
        {
            throw new StartupException($"{destination} exists, and is never overwritten. Name a new file.", ExitCodes.Usage);
        }

        if (System.IO.Path.GetDirectoryName(destination) is var folder && !Directory.Exists(folder))
        {
            throw new StartupException($"There is no folder {folder}. Make it, or name a file in another.", ExitCodes.Usage);
        }

        (_destination, Path) = (destination, $"{destination}.{Guid.NewGuid().ToString()[..8]}.partial");
        PrivateFiles.Open(Path, FileMode.CreateNew).Dispose();
    }

    /// <summary>The draft, which starts empty.</summary>
    public string Path { get; }

    public void Publish()
    {
        using (var file = PrivateFiles.Open(Path, FileMode.OpenOrCreate))
        {
            file.Flush(flushToDisk: true);
        }

        File.Move(Path, _destination, overwrite: false);
    }

    public void Dispose() => File.Delete(Path);
}
