using System.Buffers.Text;
using System.Text;
using System.Text.Json;
using Microsoft.Data.Sqlite;
using Npgsql;
using PasskeyServer.Benchmark.Driver;
using PasskeyServer.Storage;
using PasskeyServer.Storage.Sqlite;

namespace PasskeyServer.Benchmark.Subjects;

/// <summary>Writes accounts straight into Passkey Server's tables: registering a million would take most of an hour.</summary>
internal static class Seeder
{
    /// <param name="withEmail">Whether each username is also the account's verified address.</param>
    public static async Task SeedAsync(Database database, IReadOnlyList<Member> accounts, bool withEmail = false)
    {
        var now = DateTime.UtcNow;
        var ids = accounts.Select((_, i) => Guid.CreateVersion7(now.AddSeconds(i - accounts.Count))).ToList();
        string[] transports = ["internal"];
        string[] userColumns = ["id", "handle", "username", "username_key", "display_name", "email", "email_key", "disabled", "created_at"];
        Table[] tables =
        [
            new("users", userColumns, accounts.Select((a, i) =>
            {
                var name = Encoding.UTF8.GetString(a.Username);
                object email = withEmail ? name : DBNull.Value;
                return new object[] { ids[i], Base64Url.DecodeFromUtf8(a.UserHandle), name, name, name, email, email, false, now };
            })),
            new(
                "passkeys",
                [
                    "id", "user_id", "public_key", "sign_count", "name", "transports",
                    "backup_eligible", "backed_up", "attested", "created_at",
                ],
                accounts.Select((a, i) => new object[]
                {
                    Base64Url.DecodeFromUtf8(a.CredentialId), ids[i], a.Key.Public, 0L, "Passkey", transports, false, false, false, now,
                })),
        ];

        await using var connection = await database.ConnectAsync();
        if (connection is NpgsqlConnection postgres)
        {
            await CopyAsync(postgres, tables);
        }
        else
        {
            await InsertAsync((SqliteConnection)connection, tables);
        }
    }

    private static async Task CopyAsync(NpgsqlConnection connection, Table[] tables)
    {
        foreach (var table in tables)
        {
            await using var copy = await connection.BeginBinaryImportAsync($"COPY {table.Target} FROM STDIN (FORMAT BINARY)");
            copy.Timeout = TimeSpan.FromMinutes(10);
            foreach (var row in table.Rows)
            {
                copy.WriteRow(row);
            }

            await copy.CompleteAsync();
        }

        // Otherwise PostgreSQL would tidy up after the copy while it is being measured.
        foreach (var sql in (string[])["VACUUM ANALYZE users, passkeys", "CHECKPOINT"])
        {
            await using var command = new NpgsqlCommand(sql, connection) { CommandTimeout = 600 };
            await command.ExecuteNonQueryAsync();
        }
    }

    private static async Task InsertAsync(SqliteConnection connection, Table[] tables)
    {
        await connection.ScalarAsync("PRAGMA cache_size = -1000000; BEGIN");
        foreach (var table in tables)
        {
            await using var insert = connection.CreateCommand();
            insert.CommandText = $"INSERT INTO {table.Target} VALUES (@{string.Join(", @", table.Columns)})";
            var parameters = Array.ConvertAll(table.Columns, column => insert.Parameters.AddWithValue($"@{column}", null));
            foreach (var row in table.Rows)
            {
                for (var i = 0; i < row.Length; i++)
                {
                    parameters[i].Value = ForSqlite(row[i]);
                }

                insert.ExecuteNonQuery();
            }
        }

        await connection.ScalarAsync("COMMIT; PRAGMA wal_checkpoint(TRUNCATE)");
    }

    private static object ForSqlite(object value) => value switch
    {
        Guid id => SqliteValues.FromId(id),
        DateTime time => SqliteValues.FromTime(time),
        string[] words => JsonSerializer.Serialize(words),
        _ => value,
    };

    private sealed record Table(string Name, string[] Columns, IEnumerable<object[]> Rows)
    {
        public string Target => $"{Name} ({string.Join(", ", Columns)})";
    }
}
