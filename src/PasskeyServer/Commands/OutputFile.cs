using PasskeyServer.Features.Transfer;
using PasskeyServer.Platform.Terminal;

namespace PasskeyServer.Commands;

/// <summary>The file that a command makes.</summary>
internal static class OutputFile
{
    /// <param name="write">Fills the empty draft whose path it is given.</param>
    /// <exception cref="StartupException">The destination is full or cannot be written.</exception>
    public static async Task WriteAsync(string destination, Func<string, Task> write)
    {
        try
        {
            using var draft = new DraftFile(destination);
            await write(draft.Path);
            draft.Publish();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // .NET's message ends in the path of the draft, which no longer exists.
            var cause = fault is UnauthorizedAccessException ? "Permission denied" : fault.Message.Split(" : '")[0].TrimEnd('.');
            throw new StartupException(
                $"{destination} cannot be written: {cause}.\nName a file in a folder with room, which {Environment.UserName} may write.",
                ExitCodes.Failed);
        }
    }
}
