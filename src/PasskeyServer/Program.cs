using PasskeyServer.Commands;

namespace PasskeyServer;

internal static class Program
{
    public static Task<int> Main(string[] args) => CommandLine.RunAsync(args);
}
