namespace PasskeyServer.Platform.Terminal;

/// <summary>Stops the server or a command for a reason that its operator can fix. It is printed with no stack trace.</summary>
internal sealed class StartupException(string message, int exitCode) : Exception(message)
{
    public int ExitCode { get; } = exitCode;
}

internal static class ExitCodes
{
    public const int Done = 0;
    public const int Failed = 1;

    /// <summary>Wrong usage or configuration.</summary>
    public const int Usage = 2;
}
