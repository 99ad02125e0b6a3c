namespace PasskeyServer.Shells.Tests.Support;

/// <summary>What users would build, each made once and only if a test asks for it.</summary>
internal static class Built
{
    private static readonly Lazy<Task<string>> s_tarball = new(() => Task.Run(PackAsync));
    private static readonly Lazy<Task<string>> s_examples = new(() => Task.Run(InstallExamplesAsync));
    private static readonly Lazy<Task<string>> s_native = new(() => Task.Run(PublishNativeAsync));

    /// <summary>The npm package. Making it also fills src/js/dist.</summary>
    public static Task<string> TarballAsync() => s_tarball.Value;

    /// <summary>A copy of examples/web outside the checkout, with the tarball installed.</summary>
    public static Task<string> ExamplesAsync() => s_examples.Value;

    /// <summary>The folder with the native library and its header.</summary>
    public static Task<string> NativeAsync() => s_native.Value;

    private static async Task<string> PackAsync()
    {
        Tools.NeedNodePackages();
        var folder = Scratch.Folder("tarball");
        await using var turn = await PublishedServer.TakeTurnAsync();
        await Tools.RunAsync(Tools.InRepository("src/js"), "npm", "pack", "--pack-destination", folder);
        return Assert.Single(Directory.GetFiles(folder));
    }

    private static async Task<string> InstallExamplesAsync()
    {
        var folder = Scratch.CopyOf("examples/web");
        await Tools.RunAsync(folder, "npm", "install", "--no-save", "--prefer-offline", "--no-audit", "--no-fund", await TarballAsync());
        return folder;
    }

    private static async Task<string> PublishNativeAsync()
    {
        if (Machine.FindProgram("cc") is null)
        {
            Machine.Lacks("There is no C compiler on PATH. tests/run installs one.");
        }

        var folder = Scratch.Folder("native");
        await PublishedServer.RunSdkAsync("publish", "src/PasskeyServer.Native", "--output", folder);
        return folder;
    }
}
