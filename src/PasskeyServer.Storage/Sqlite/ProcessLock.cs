using System.Diagnostics;

namespace PasskeyServer.Storage.Sqlite;

/// <summary>
/// Makes the server and the commands beside it take turns at writing. A writer holds one file's lock. Whoever waits for that holds a
/// second, the turnstile, so the writer cannot begin another transaction before them. The system releases both when a process dies.
/// </summary>
/// <remarks>This only orders the writers. SQLite's own lock keeps them apart, also where these files cannot be used.</remarks>
internal sealed class ProcessLock(string databasePath)
{
    // A command that is suspended while it holds the turnstile must not stop the server.
    private static readonly TimeSpan s_turnstileTimeout = TimeSpan.FromMilliseconds(100);

    public string WriterPath { get; } = databasePath + ".writer.lock";

    public string TurnstilePath { get; } = databasePath + ".turnstile.lock";

    /// <summary>Blocks its thread. Null if the time runs out.</summary>
    public IDisposable? TryAcquire(TimeSpan timeout)
    {
        Stream? turnstile = null;
        try
        {
            for (var start = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(start) < timeout; Thread.Sleep(1))
            {
                turnstile ??= TryLock(TurnstilePath);
                if ((turnstile is not null || Stopwatch.GetElapsedTime(start) > s_turnstileTimeout) && TryLock(WriterPath) is { } held)
                {
                    return held;
                }
            }

            return null;
        }
        finally
        {
            turnstile?.Dispose();
        }
    }

    // Null while another process holds it.
    private static Stream? TryLock(string path)
    {
        try
        {
            return PrivateFiles.Open(path, FileMode.OpenOrCreate);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return fault is IOException io && PrivateFiles.IsHeld(io) ? null : Stream.Null;
        }
    }
}
