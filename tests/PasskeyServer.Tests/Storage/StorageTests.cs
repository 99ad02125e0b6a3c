using System.Data.Common;
using System.Text;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Keys;
using PasskeyServer.Storage;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Storage;

public class StorageTests
{
    [Theory]
    [BothStores]
    public async Task The_migrations_make_the_model(Store store)
    {
        await using var db = await (await TestServer.SharedAsync(store)).Database.OpenAsync();

        Assert.False(db.Database.HasPendingModelChanges(), "The model has changed. Run migrations/add NAME.");
        Assert.Empty(await db.Database.GetPendingMigrationsAsync());
    }

    [Fact]
    public async Task SQLite_commits_durably_to_files_that_only_the_server_can_read()
    {
        var server = await TestServer.SharedAsync();
        await using var connection = await server.Database.ConnectAsync();

        Assert.Equal(
            ("wal", 2L), (await connection.ScalarAsync("PRAGMA journal_mode"), await connection.ScalarAsync("PRAGMA synchronous")));
        if (!OperatingSystem.IsWindows())
        {
            foreach (var file in Directory.GetFiles(Path.Combine(server.Folder, "data")))
            {
                Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(file));
            }
        }
    }

    [Theory]
    [BothStores]
    public async Task Neither_the_database_nor_the_log_holds_a_secret(Store store)
    {
        await using var server = await TestServer.StartAsync(store, ("log_level", "verbose"));
        var ada = await Person.RegisteredAsync(server.Api);
        var cookie = (await server.Api.PostAsync("/v1/login/verify", await ada.PrepareLoginAsync() with { Session = "cookie" })).Cookie;
        (await server.Api.With("Cookie", cookie).GetAsync("/v1/me")).Is(200);
        (await ada.Api.GetAsync("/v1/me")).Is(200);
        string[] tokens = [cookie.Split('=')[1], ada.Latest.RefreshToken!, ada.Latest.AccessToken.Split('.')[2]];
        var keys = server.Services.GetRequiredService<KeyRing>().Current.Keys.Select(key => key.Material);

        var stored = await DumpAsync(server.Database);

        Assert.Contains(Convert.ToHexString(ada.Authenticator.Credentials[0].Id), stored);
        foreach (var secret in tokens.Select(token => Bytes.TryDecode(token, out var bytes) ? bytes : []).Concat(keys))
        {
            Assert.DoesNotContain(Convert.ToHexString(secret[^24..]), stored);
        }

        Assert.Contains("/v1/me", server.Log);
        Assert.All(tokens, token => Assert.DoesNotContain(token, stored + server.Log));
    }

    /// <summary>Every value of every table, with bytes in hexadecimal.</summary>
    internal static async Task<string> DumpAsync(Database database)
    {
        var dump = new StringBuilder();
        await using var db = await database.OpenAsync();
        foreach (var table in db.Model.GetEntityTypes().Select(entity => entity.GetTableName()))
        {
            dump.AppendJoin('\n', await database.QueryAsync($"SELECT * FROM {table}", Line));
        }

        return dump.ToString();

        static string Line(DbDataReader row) =>
            string.Join(' ', Enumerable.Range(0, row.FieldCount).Select(i => row[i] is byte[] bytes ? Convert.ToHexString(bytes) : row[i]));
    }
}
