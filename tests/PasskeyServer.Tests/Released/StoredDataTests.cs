using System.Security.Cryptography;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Released;

public sealed class StoredDataTests
{
    [Theory]
    [MemberData(nameof(ReleasedData.VersionsOnBothStores), MemberType = typeof(ReleasedData))]
    public async Task Everything_that_a_release_stored_works_after_the_upgrade(string version, Store store)
    {
        var data = new ReleasedData(version, store);
        await using var server = await data.CreateServerAsync();
        await data.LoadAsync(server);

        await server.RestartAsync();

        await new ReleasedDataCheck(data, server).EverythingWorksAsync();
    }

    [Theory]
    [MemberData(nameof(ReleasedData.VersionsOnBothStores), MemberType = typeof(ReleasedData))]
    public async Task The_export_of_a_release_is_imported_whole_into_an_empty_server(string version, Store store)
    {
        var data = new ReleasedData(version, store);
        await using var server = await data.CreateServerAsync();

        var (exitCode, output, error) = await server.RunAsync("import", data.ExportFile);
        Assert.True(exitCode == 0, output + error);
        await server.RestartAsync();

        await new ReleasedDataCheck(data, server).WhatIsExportedWorksAsync();
    }

    [Theory]
    [MemberData(nameof(ReleasedData.Versions), MemberType = typeof(ReleasedData))]
    public void The_migrations_of_a_release_are_unedited(string version)
    {
        var lines = File.ReadAllLines(Path.Combine(ReleasedData.FolderOf(version), "migrations.sha256"));

        Assert.NotEmpty(lines);
        Assert.All(lines.Select(line => line.Split("  ")), parts => Assert.True(
            parts[0] == Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(Path.Combine(Repository.Root, parts[1])))),
            $"{parts[1]} has changed since {version}. Put it back, and make the change in a new migration."));
    }
}
