using System.CommandLine;

namespace PasskeyServer.Commands;

internal static class CommandLine
{
    public static Task<int> RunAsync(string[] args) => new RootCommand("A self-hosted passkey server.").Parse(args).InvokeAsync();
}
