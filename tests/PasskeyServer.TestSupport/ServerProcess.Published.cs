using System.Diagnostics;

namespace PasskeyServer.TestSupport;

/// <summary>The server as <c>dotnet publish</c> makes it.</summary>
internal static class PublishedServer
{
    /// <summary>Names a folder that already holds PasskeyServer.dll. tests/run sets it; set it yourself to skip the slow publish.</summary>
    public const string Variable = "PASSKEY_TEST_SERVER";

    private static readonly Lazy<Task<string>> s_folder = new(() => Task.Run(PublishAsync));

    public static Task<string> FolderAsync() => s_folder.Value;

    /// <summary>Runs the SDK in the repository. Test projects run side by side, and two builds at once would spoil each other.</summary>
    public static async Task RunSdkAsync(params string[] arguments)
    {
        await using var turn = await TakeTurnAsync();
        var start = new ProcessStartInfo("dotnet", [.. arguments, "--disable-build-servers"]) { WorkingDirectory = Repository.Root };
        var sdk = await Machine.RunAsync(start);
        sdk.EnsureSuccess();
    }

    private static async Task<string> PublishAsync()
    {
        if (Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } existing)
        {
            return Path.GetFullPath(existing, Repository.Root);
        }

        var folder = Directory.CreateTempSubdirectory("passkey-published-").FullName;
        AppDomain.CurrentDomain.ProcessExit += (_, _) => Directory.Delete(folder, recursive: true);
        await RunSdkAsync("publish", "src/PasskeyServer", "--output", folder);
        return folder;
    }

    public static async Task<FileStream> TakeTurnAsync()
    {
        var path = Path.Combine(Directory.CreateDirectory(Path.Combine(Repository.Root, "artifacts")).FullName, "build.lock");
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(30));
        while (true)
        {
            try
            {
                return File.Open(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
            }
            catch (IOException)
            {
                await Task.Delay(TimeSpan.FromSeconds(1), patience.Token);
            }
        }
    }
}
