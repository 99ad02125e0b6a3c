using Microsoft.EntityFrameworkCore;
using PasskeyServer.Contracts;
using PasskeyServer.Storage;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Transfer;

public sealed class BackupTests
{
    [Fact]
    public async Task A_backup_of_a_busy_server_restores_to_one_that_signs_people_in()
    {
        await using var server = await TestServer.StartAsync();
        var ada = await Person.RegisteredAsync(server.Api);
        var busy = await Person.RegisteredAsync(server.Api);
        var backup = Task.Run(() => server.RunAsync("backup", "copy.db"));
        do
        {
            (await busy.LogInAsync()).Is(200);
        }
        while (!backup.IsCompleted);
        var (exitCode, output, error) = await backup;
        Assert.True(exitCode == 0, error);
        Assert.Contains("secret.key", output);
        var tooLate = await Person.RegisteredAsync(server.Api);

        await RestoreAsync(server, "copy.db", withSecret: true);
        await server.RestartAsync();

        (await ada.Api.GetAsync("/v1/me")).Is(200);
        (await ada.LogInAsync()).Is(200);
        (await ada.LogInAsync(new LoginChallengeRequest())).Is(200);
        (await tooLate.LogInAsync(new LoginChallengeRequest())).IsRefused(401, ErrorCodes.CredentialUnknown);
        Assert.Equal(["wal"], await server.Database.QueryAsync("PRAGMA journal_mode", row => row.GetString(0)));
    }

    [Fact]
    public async Task Without_the_secret_key_the_data_still_comes_out_and_no_passkey_is_lost()
    {
        await using var server = await TestServer.StartAsync();
        var ada = await Person.RegisteredAsync(server.Api);
        Assert.Equal(0, (await server.RunAsync("backup", "copy.db")).ExitCode);

        await RestoreAsync(server, "copy.db", withSecret: false);

        Assert.Contains(ada.Id, File.ReadAllText(await server.ExportAsync()));
        Assert.Equal(0, (await server.RunAsync("backup", "second.db")).ExitCode);
        Assert.Equal(0, (await server.RunAsync("keys", "reset")).ExitCode);
        await server.RestartAsync();
        (await ada.LogInAsync()).Is(200);
    }

    [Theory]
    [InlineData("backup")]
    [InlineData("export")]
    public async Task The_file_is_private_and_never_takes_the_place_of_another(string command)
    {
        await using var server = await TestServer.CreateAsync();
        Assert.Contains("no data yet", (await server.RunAsync(command, "out")).Error);
        Assert.Empty(Directory.GetFileSystemEntries(server.Folder));
        await server.RestartAsync();

        Assert.Equal(0, (await server.RunAsync(command, "out")).ExitCode);
        var (exitCode, _, error) = await server.RunAsync(command, "data/passkeys.db");

        Assert.True(exitCode == 2 && error.Contains("never overwritten"), error);
        Assert.Contains("There is no folder", (await server.RunAsync(command, "absent/out")).Error);
        var file = Assert.Single(Directory.GetFiles(server.Folder));
        Assert.True(OperatingSystem.IsWindows() || File.GetUnixFileMode(file) == (UnixFileMode.UserRead | UnixFileMode.UserWrite));
    }

    [Fact]
    public async Task Another_versions_database_is_backed_up_but_neither_exported_nor_upgraded()
    {
        await using var server = await TestServer.StartAsync();
        await server.Database.ChangeAsync(db => db.Database.ExecuteSqlRawAsync("DELETE FROM __EFMigrationsHistory"));
        Assert.Equal(0, (await server.RunAsync("backup", "older.db")).ExitCode);
        Assert.Contains("from an older version", (await server.RunAsync("export", "out")).Error);

        await server.Database.ChangeAsync(
            db => db.Database.ExecuteSqlRawAsync("INSERT INTO __EFMigrationsHistory VALUES ('9999_Later', '')"));
        Assert.Equal(0, (await server.RunAsync("backup", "newer.db")).ExitCode);
        Assert.Contains("newer version", (await server.RunAsync("export", "out")).Error);
        (await server.ImportAsync("older.db")).Fails("backup of Passkey Server");
    }

    [Fact]
    public async Task On_PostgreSQL_it_points_to_pg_dump_and_shows_no_password()
    {
        await using var server = await TestServer.CreateAsync(
            Store.Sqlite, ("database_url", "postgres://app:hunter2@localhost/passkeys"), ("secret_key", new string('k', 32)));

        var (exitCode, output, error) = await server.RunAsync("backup", "copy.db");

        Assert.Equal(2, exitCode);
        Assert.Contains("pg_dump", error);
        Assert.DoesNotContain("hunter2", output + error);
        Assert.Empty(Directory.GetFileSystemEntries(server.Folder));
    }

    // The steps of docs/guides/backup.md.
    private static async Task RestoreAsync(TestServer server, string backup, bool withSecret)
    {
        await server.StopAsync();
        var (data, aside) = (Path.Combine(server.Folder, "data"), Path.Combine(server.Folder, "data.old"));
        Directory.Move(data, aside);
        Directory.CreateDirectory(data);
        File.Copy(Path.Combine(server.Folder, backup), Path.Combine(data, "passkeys.db"));
        if (withSecret)
        {
            File.Copy(Path.Combine(aside, "secret.key"), Path.Combine(data, "secret.key"));
        }
    }
}
