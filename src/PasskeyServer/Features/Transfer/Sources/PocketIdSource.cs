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

    private const string CountWithNoPasskey =
        $"SELECT count(*) FROM {Users} u WHERE NOT EXISTS (SELECT 1 FROM {Passkeys} p WHERE p.owner = u.owner)";

    private const long MaxDirectoryBytes = 16 << 20;
    private const long MaxUnpackedBytes = 4L << 30;

    // Real exports pack about ten to one.
    private const int MaxRatio = 200;

    // For each table, the id of the user, group or client that a row is, or belongs to.
    private static readonly Dictionary<string, string> s_owners = new()
    {
        [Users] = "@json ->> 'id'",
        [Passkeys] = "@json ->> 'user_id'",
        [PocketIdAccess.Groups] = "@json ->> 'id'",
        [PocketIdAccess.Members] = "@json ->> 'user_id'",
        [PocketIdAccess.Claims] = "coalesce(@json ->> 'user_id', @json ->> 'user_group_id')",
        [PocketIdAccess.Clients] = "@json ->> 'id'",
        [PocketIdAccess.ClientGroups] = "@json ->> 'oidc_client_id'",
    };

    private static string Query => $"""
        SELECT p.rowid, p.json AS passkey, u.json AS user,
               {RowsOf(PocketIdAccess.Members, "p.owner")} AS groups, {RowsOf(PocketIdAccess.Claims, "p.owner")} AS claims
        FROM {Passkeys} p LEFT JOIN {Users} u ON u.rowid = (SELECT min(rowid) FROM {Users} WHERE owner = p.owner) ORDER BY p.rowid
        """;

    /// <summary>SQL for an owner's rows in a table, as JSON of the form <c>{ "rows": [...] }</c>.</summary>
    public static string RowsOf(string table, string owner) =>
        $"(SELECT json_object('rows', json_group_array(json(json))) FROM {table} WHERE owner = {owner})";

    public static ISource Open(string path, CancellationToken cancellation)
    {
        // The tables are joined in a temporary file, since they need not fit in memory.
        var scratch = new SqliteConnection("Data Source=");
        try
        {
            scratch.Open();
            var unread = new UnreadData();
            Unpack(path, scratch, unread, cancellation);
            var tables = new SqliteFile(scratch);
            var access = new PocketIdAccess(tables, unread);
            var rows = tables.Rows(Passkeys, Query, row => Read(row, access, unread));
            return new TableSource(tables, [.. s_owners.Keys], rows, unread, (TableSource.UsersWithNoPasskey, CountWithNoPasskey))
            {
                Access = access.Rows,
            };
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

    private static void Unpack(string path, SqliteConnection scratch, UnreadData unread, CancellationToken cancellation)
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
        foreach (var table in s_owners.Keys)
        {
            using var create = new Statement(scratch, $"CREATE TABLE {table} (owner, json); CREATE INDEX {table}_owner ON {table} (owner)");
            create.Run();
        }

        // They end with the connection.
        var inserts = s_owners.ToDictionary(
            table => table.Key, table => new Statement(scratch, $"INSERT INTO {table.Key} VALUES ({table.Value}, @json)", "json"));
        using var json = entry.Open();
        var users = 0;
        new JsonTables([.. s_owners.Keys], unread).Read(json, Take, cancellation);
        if (users == 0)
        {
            throw new SourceException($"Its {Entry} has no users.");
        }

        transaction.Commit();
        unread.OtherFiles = archive.Entries.Count(other => other != entry && other.Length > 0);

        void Take(string table, byte[] row)
        {
            users += table == Users ? 1 : 0;
            inserts[table].Run(Encoding.UTF8.GetString(row));
        }
    }

    private static SourceUser Read(Fields row, PocketIdAccess access, UnreadData unread)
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
        var (id, claims) = (user.RequiredText("id"), PocketIdAccess.ClaimsOf(row.Object("claims")));
        foreach (var (column, claim) in new[] { ("first_name", "given_name"), ("last_name", "family_name") })
        {
            if (user.Text(column) is { } name)
            {
                claims[claim] = JsonSerializer.SerializeToElement(name);
            }
        }

        var username = user.RequiredText("username");
        var source = new SourceUser(username, Encoding.UTF8.GetBytes(id), [passkey])
        {
            DisplayName = user.Text("display_name"),
            ExternalId = id,
            Subject = Guid.TryParse(id, out var subject) ? subject : null,
            Groups = access.GroupsOf(row.Object("groups")),
            Claims = claims,
            Languages = user.Text("locale"),
            Email = user.Text("email"),
            EmailVerified = user.Flag("email_verified") == true,
            Disabled = user.Flag("disabled") == true,
            CreatedAt = user.Time("created_at"),
            Notes = user.Flag("is_admin") == true
                ? [$"{RowException.Quote(username)} was an admin there. To make them one here: passkey-server users set NAME --admin"]
                : [],
        };
        unread.AddFields(Users, user);
        unread.AddFields(Passkeys, stored, "id", "user_id");
        return source;
    }
}
