using System.Data.Common;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.Data.Sqlite;
using Npgsql;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage.Sqlite;
using PasskeyServer.TestSupport.Released;
using Xunit;

namespace PasskeyServer.TestSupport;

/// <summary>What a release stored on one database. See tests/released/README.md.</summary>
internal sealed class ReleasedData
{
    private readonly Store _store;
    private readonly string _folder;

    public ReleasedData(string version, Store store)
    {
        (_store, _folder) = (store, Release.PathOf(version, store.ToString().ToLowerInvariant()));
        Held = JsonSerializer.Deserialize<Held>(File.ReadAllText(Path.Combine(_folder, "held.json")), JsonSerializerOptions.Web)!;
        Answers = JsonNode.Parse(Read("answers.json"))!.AsObject();
    }

    public static TheoryData<string> Versions => Release.Versions;

    public static MatrixTheoryData<string, Store> VersionsOnBothStores => new(Release.Numbers, Enum.GetValues<Store>());

    public Held Held { get; }

    /// <summary>What the release answered an admin, by path.</summary>
    public JsonObject Answers { get; }

    /// <summary>Takes the place of the release's receiver in all that is loaded. It is not started.</summary>
    public Receiver Receiver { get; } = new();

    public (string Name, string Value)[] Variables => [.. Held.Variables.Select(entry => (entry.Key, entry.Value))];

    /// <summary>Empty and not yet started, with the release's variables and at the time when its data was made.</summary>
    public Task<TestServer> CreateServerAsync() => TestServer.CreateAsync(_store, Held.MadeAt, Variables);

    /// <summary>Fills the server's data folder and database, with none of today's schema.</summary>
    public async Task LoadAsync(TestServer server)
    {
        await WriteFilesAsync(Path.Combine(server.Folder, "data"), Held.DataFiles);
        if (_store == Store.Sqlite)
        {
            await LoadSqliteAsync(server, "database.sql", Path.Combine(server.Folder, "data"));
            return;
        }

        await using var postgres = new NpgsqlConnection($"{DatabaseUrl.ToConnectionString(server.Get("database_url"))};Pooling=false");
        await RunDumpAsync(postgres, "database.sql");
    }

    /// <summary>Adds the release's realm, which keeps SQLite on either store. From then on the server goes by <c>Host</c>.</summary>
    public async Task LoadRealmAsync(TestServer server)
    {
        await WriteFilesAsync(server.Folder, Held.Realm!.Files);
        await LoadSqliteAsync(server, "realm.sql", server.Realm(Held.Realm.Name).DataDir);
        server.Set(TestRealm.On);
    }

    /// <summary>Puts one of the release's exports into the server's folder, and gives its path.</summary>
    public async Task<string> CopyExportAsync(TestServer server, string name = "export.jsonl")
    {
        await WriteFilesAsync(server.Folder, new() { [name] = Read(name) });
        return Path.Combine(server.Folder, name);
    }

    private static async Task WriteFilesAsync(string folder, Dictionary<string, string> files)
    {
        foreach (var (name, text) in files)
        {
            var file = new FileInfo(Path.Combine(folder, name));
            file.Directory!.Create();
            await File.WriteAllTextAsync(file.FullName, text);
        }
    }

    private string Read(string name)
    {
        var text = File.ReadAllText(Path.Combine(_folder, name));
        return Held.Deliveries is { } deliveries ? text.Replace(deliveries.Receiver, Receiver.Url, StringComparison.Ordinal) : text;
    }

    // As after a crash, the data is still in the write-ahead log, which closing the last connection would not leave.
    private async Task LoadSqliteAsync(TestServer server, string dump, string dataDir)
    {
        var file = Path.Combine(dataDir, SqliteDatabase.FileName);
        var scratch = Path.Combine(server.Folder, $"{dump}.db");
        await using var sqlite = new SqliteConnection(
            new SqliteConnectionStringBuilder { DataSource = scratch, Pooling = false }.ConnectionString);
        await RunDumpAsync(sqlite, dump);
        File.Copy(scratch, file);
        File.Copy($"{scratch}-wal", $"{file}-wal");
    }

    private async Task RunDumpAsync(DbConnection connection, string dump)
    {
        await connection.OpenAsync();
        await using var command = connection.CreateCommand();
        command.CommandText = Read(dump);
        await command.ExecuteNonQueryAsync();
    }
}
