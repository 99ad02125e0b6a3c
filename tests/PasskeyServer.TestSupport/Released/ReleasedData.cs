using System.Data.Common;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.Data.Sqlite;
using Npgsql;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage.Sqlite;
using Xunit;

namespace PasskeyServer.TestSupport;

/// <summary>What a release stored on one database. See tests/released/README.md.</summary>
internal sealed class ReleasedData
{
    private static readonly string s_root = Path.Combine(Repository.Root, "tests/released");

    private readonly Store _store;
    private readonly string _folder;

    public ReleasedData(string version, Store store)
    {
        (_store, _folder) = (store, Path.Combine(FolderOf(version), store.ToString().ToLowerInvariant()));
        Held = JsonSerializer.Deserialize<Held>(Read("held.json"), JsonSerializerOptions.Web)!;
        Answers = JsonNode.Parse(Read("answers.json"))!.AsObject();
    }

    public static TheoryData<string> Versions => [.. Numbers];

    public static MatrixTheoryData<string, Store> VersionsOnBothStores => new(Numbers, Enum.GetValues<Store>());

    public Held Held { get; }

    /// <summary>What the release answered an admin, by path.</summary>
    public JsonObject Answers { get; }

    public string ExportFile => Path.Combine(_folder, "export.jsonl");

    public (string Name, string Value)[] Variables => [.. Held.Variables.Select(entry => (entry.Key, entry.Value))];

    private static IEnumerable<string> Numbers =>
        new DirectoryInfo(s_root).GetDirectories().Select(folder => folder.Name).Where(name => char.IsAsciiDigit(name[0]));

    public static string FolderOf(string version) => Path.Combine(s_root, version);

    /// <summary>Empty and not yet started, with the release's variables and at the time when its data was made.</summary>
    public Task<TestServer> CreateServerAsync() => TestServer.CreateAsync(_store, Held.MadeAt, Variables);

    /// <summary>Fills the server's data folder and database, with none of today's schema.</summary>
    public async Task LoadAsync(TestServer server)
    {
        var dataDir = Directory.CreateDirectory(Path.Combine(server.Folder, "data")).FullName;
        foreach (var (name, text) in Held.DataFiles)
        {
            await File.WriteAllTextAsync(Path.Combine(dataDir, name), text);
        }

        if (_store == Store.Postgres)
        {
            await using var postgres = new NpgsqlConnection($"{DatabaseUrl.ToConnectionString(server.Get("database_url"))};Pooling=false");
            await RunDumpAsync(postgres);
            return;
        }

        // As after a crash, the data is still in the write-ahead log, which closing the last connection would not leave.
        var file = Path.Combine(dataDir, SqliteDatabase.FileName);
        var scratch = Path.Combine(server.Folder, SqliteDatabase.FileName);
        await using var sqlite = new SqliteConnection(
            new SqliteConnectionStringBuilder { DataSource = scratch, Pooling = false }.ConnectionString);
        await RunDumpAsync(sqlite);
        File.Copy(scratch, file);
        File.Copy($"{scratch}-wal", $"{file}-wal");
    }

    private string Read(string name) => File.ReadAllText(Path.Combine(_folder, name));

    private async Task RunDumpAsync(DbConnection connection)
    {
        await connection.OpenAsync();
        await using var command = connection.CreateCommand();
        command.CommandText = Read("database.sql");
        await command.ExecuteNonQueryAsync();
    }
}
