using System.Formats.Tar;
using System.IO.Compression;
using System.Xml.Linq;

namespace PasskeyServer.Shells.Tests;

public class PackageTests
{
    public static TheoryData<string> NodeTestFiles =>
        [.. Directory.GetFiles(Tools.InRepository("src/js/test"), "*.test.js").Select(path => Path.GetFileName(path))];

    [Theory]
    [MemberData(nameof(NodeTestFiles))]
    public async Task The_npm_package_passes_its_own_tests(string file)
    {
        await Built.TarballAsync();

        var result = await Machine.RunAsync(Tools.Command(Tools.InRepository("src/js"), "node", "--test-reporter=tap", $"test/{file}"));

        Assert.True(result.ExitCode == 0, result.Output + result.Error);
        Assert.Matches("(?m)^# pass [1-9]", result.Output);
    }

    [Fact]
    public async Task The_tarball_has_the_version_of_the_server_and_holds_only_what_was_built()
    {
        var tarball = await Built.TarballAsync();
        List<string> names = [];
        await using var reader = new TarReader(new GZipStream(File.OpenRead(tarball), CompressionMode.Decompress));
        while (await reader.GetNextEntryAsync() is { } entry)
        {
            names.Add(entry.Name);
        }

        var version = XDocument.Load(Tools.InRepository("Directory.Build.props")).Descendants("Version").Single().Value;
        Assert.Equal($"passkey-server-client-{version}.tgz", Path.GetFileName(tarball));
        Assert.Equal(
            ["package/README.md", "package/package.json"],
            names.Where(name => !name.StartsWith("package/dist/", StringComparison.Ordinal)).Order(StringComparer.Ordinal));
    }

    [Fact]
    public async Task A_project_outside_the_checkout_nests_the_auth_app_from_the_NuGet_packages_and_tests_it()
    {
        var feed = Scratch.Folder("feed");
        foreach (var name in new[] { "Contracts", "Core", "Testing" })
        {
            await PublishedServer.RunSdkAsync("pack", $"src/PasskeyServer.{name}", "--output", feed);
        }

        // A cache of its own: the usual one may hold earlier packages of the same version, and must not be left with these.
        var (project, cache) = (Scratch.CopyOf("examples/dotnet"), Scratch.Folder("nuget"));
        string[] restore = [$"-p:RestoreAdditionalProjectSources={feed}", $"-p:RestorePackagesPath={cache}"];
        await Tools.RunAsync(project, "dotnet", ["build", "--output", "bin", "--disable-build-servers", .. restore]);

        Assert.Equal(3, Directory.GetDirectories(cache, "passkeyserver.*").Length);
        Assert.Matches("Total: [1-9].*Errors: 0, Failed: 0", await Tools.RunAsync(project, "dotnet", "bin/Notes.dll", "-noColor"));
    }
}
