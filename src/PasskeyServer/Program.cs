using Microsoft.Extensions.Options;
using PasskeyServer.Commands;
using PasskeyServer.Settings;

namespace PasskeyServer;

internal static class Program
{
    public static Task<int> Main(string[] args) => CommandLine.RunAsync(args);

    /// <summary>Puts the server together. Nothing is opened or contacted until it starts.</summary>
    public static WebApplication BuildServer(WebApplicationBuilder builder, IOptionsMonitor<ServerSettings> settings)
    {
        builder.Services.AddSingleton(settings);
        return builder.Build();
    }
}
