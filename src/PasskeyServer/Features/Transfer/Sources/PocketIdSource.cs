using System.IO.Compression;
using System.Text;
using System.Text.Json;
using Microsoft.Data.Sqlite;
using PasskeyServer.Features.Transfer.Reading;
using PasskeyServer.Storage.Sqlite;

namespace PasskeyServer.Features.Transfer.Sources;

/// <summary>The ZIP that <c>pocket-id export</c> writes. Only its database.json is read, and nothing is unpacked by name.</summary>
internal static class PocketIdSource
{
    private const string Entry = "database.json";
    private const string Users = "users";
    private const string Passkeys = "webauthn_credentials";

    private const long MaxDirectoryBytes = 16 << 20;
    private const long MaxUnpackedBytes = 4L << 30;

    // Real exports pack about ten to one.
    private const int MaxRatio = 200;

    private const string Query = $"""
        SELECT p.rowid, p.json AS passkey, u.json AS user FROM {Passkeys} p
        LEFT JOIN {Users} u ON u.rowid = (SELECT min(rowid) FROM {Users} WHERE user_id = p.user_id) ORDER BY p.rowid
        """;

    public static ISource Open(string path, CancellationToken cancellation)
    {
        // The two tables are joined in a temporary file, since neither need fit in memory.
        var scratch = new SqliteConnection("Data Source=");
        try
        {
            scratch.Open();
            Unpack(path, scratch, cancellation);
            var tables = new SqliteFile(scratch);
            return new TableSource(tables, tables.Rows(Passkeys, Query, Read));
        }
        catch (Exception fault)
        {
            scratch.Dispose();
            if (fault is InvalidDataException or JsonException or InvalidOperationException)
            {
                throw new SourceException($"The archive is damaged or cut off: {fault.Message}");
            }

            throw;
        }
    }

    private static void Unpack(string path, SqliteConnection scratch, CancellationToken cancellation)
    {
        using var file = new MeteredFile(path);
        file.Allow(MaxDirectoryBytes, () => $"The archive lists too many files. Make one that holds only {Entry}.");
        using var archive = new ZipArchive(file, ZipArchiveMode.Read);
        var entry = archive.GetEntry(Entry) ?? throw new SourceException(
            $"It is a ZIP with no {Entry}, so no export of Pocket ID. If it is a workbook, save the sheet as CSV.");
        file.AllowAll();

        // ZipArchive unpacks no more than the size that the entry declares.
        if (entry.Length > Math.Clamp(file.Length * MaxRatio, TextFile.MaxLineBytes, MaxUnpackedBytes))
        {
            throw new SourceException(
                $"Its {Entry} would unpack to {entry.Length >> 20} MB: over {MaxUnpackedBytes >> 30} GB, or {MaxRatio} times the archive.");
        }

        using var transaction = scratch.BeginTransaction();
        using var create = new Statement(scratch, $"""
            CREATE TABLE {Users} (user_id, json); CREATE INDEX owner ON {Users} (user_id); CREATE TABLE {Passkeys} (user_id, json)
            """);
        create.Run();
        using var addUser = new Statement(scratch, $"INSERT INTO {Users} VALUES (@json ->> 'id', @json)", "json");
        using var addPasskey = new Statement(scratch, $"INSERT INTO {Passkeys} VALUES (@json ->> 'user_id', @json)", "json");
        using var json = entry.Open();
        var users = 0;
        new JsonTables(Users, Passkeys).Read(json, Take, cancellation);
        if (users == 0)
        {
            throw new SourceException($"Its {Entry} has no users.");
        }

        transaction.Commit();

        void Take(string table, byte[] row)
        {
            users += table == Users ? 1 : 0;
            (table == Users ? addUser : addPasskey).Run(Encoding.UTF8.GetString(row));
        }
    }

    private static SourceUser Read(Fields row)
    {
        var stored = row.Object("passkey");
        var user = row.Has("user") ? row.Object("user") : throw new RowException("Its user_id is no user's id.");
        var passkey = new SourcePasskey(stored.Base64("credential_id"), stored.Base64("public_key"))
        {
            Name = stored.Text("name"),
            Transports = stored.Text("transport") is null ? [] : Spellings.Words(Encoding.UTF8.GetString(stored.Base64("transport"))),
            BackupEligible = stored.Flag("backup_eligible"),
            BackedUp = stored.Flag("backup_state"),
            CreatedAt = stored.Time("created_at"),
        };
        var id = user.RequiredText("id");
        return new SourceUser(user.RequiredText("username"), Encoding.UTF8.GetBytes(id), [passkey])
        {
            DisplayName = user.Text("display_name"),
            ExternalId = id,
            VerifiedEmail = user.Flag("email_verified") == true ? user.Text("email") : null,
            Disabled = user.Flag("disabled") == true,
            CreatedAt = user.Time("created_at"),
        };
    }
}
