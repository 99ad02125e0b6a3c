using System.Security.Cryptography;
using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;
using PasskeyServer.TestSupport.Released;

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

        var (exitCode, output, error) = await server.RunAsync("import", await data.CopyExportAsync(server));
        Assert.True(exitCode == 0, output + error);
        await server.RestartAsync();

        await new ReleasedDataCheck(data, server).WhatIsExportedWorksAsync();
    }

    [Theory]
    [BothStores]
    public async Task An_admin_command_does_not_migrate_what_a_release_may_still_be_serving(Store store)
    {
        var data = new ReleasedData("1.1.0", store);
        await using var server = await data.CreateServerAsync();
        await data.LoadAsync(server);

        foreach (var command in (string[])["users list", "groups add new", "apps list", "webhooks list", "keys rotate"])
        {
            var (exitCode, _, error) = await server.RunAsync(command.Split(' '));
            Assert.Equal(1, exitCode);
            Assert.Matches("older version. Stop .* passkey-server migrate", error);
        }

        Assert.Contains("Stop the older version", (await server.RunAsync("doctor")).Output);
        Assert.Contains("Applied", (await server.RunAsync("migrate")).Output);
        Assert.Equal(0, (await server.RunAsync("users", "list")).ExitCode);
    }

    [Theory]
    [BothStores]
    public async Task A_realm_of_a_release_works_after_the_upgrade(Store store)
    {
        var data = new ReleasedData("1.1.0", store);
        await using var server = await data.CreateServerAsync();
        await data.LoadAsync(server);
        await data.LoadRealmAsync(server);

        await server.RestartAsync();

        var realm = data.Held.Realm!;
        var api = server.Api.With("Host", realm.Host);
        Assert.Equal("invite", (await api.GetAsync("/v1/info")).As<ServerInfo>().Registration);
        Assert.Equal(realm.Passkey.UserId, (await api.With("Cookie", realm.Cookie).GetAsync("/v1/me")).As<User>().Id);
        var tokens = new AppTokens(await realm.App.Calling(api).RefreshAsync(realm.Grant.RefreshToken));
        Assert.Equal(realm.Passkey.UserId, (string?)tokens.Claims["sub"]);
        var (ceremony, options) =
            (await api.PostAsync("/v1/login/challenge", new { realm.Passkey.Username })).As<RequestChallengeResponse>();
        var login = new LoginVerifyRequest(ceremony, realm.Passkey.Get(options, $"https://{realm.Host}", realm.Passkey.SignCount + 1));
        Assert.Equal(realm.Passkey.UserId, (await api.PostAsync("/v1/login/verify", login)).As<SignIn>().User.Id);
    }

    [Theory]
    [MemberData(nameof(ReleasedData.Versions), MemberType = typeof(ReleasedData))]
    public void The_migrations_of_a_release_are_unedited(string version)
    {
        var lines = File.ReadAllLines(Release.PathOf(version, "migrations.sha256"));

        Assert.NotEmpty(lines);
        Assert.All(lines.Select(line => line.Split("  ")), parts => Assert.True(
            parts[0] == Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(Path.Combine(Repository.Root, parts[1])))),
            $"{parts[1]} has changed since {version}. Put it back, and make the change in a new migration."));
    }
}
