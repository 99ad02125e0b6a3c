using System.Data.Common;

namespace PasskeyServer.Storage;

/// <summary>Runs constant SQL that takes no parameters.</summary>
internal static class PlainSql
{
    public static async Task<object?> ScalarAsync(this DbConnection connection, string sql, CancellationToken cancellation = default)
    {
        await using var command = connection.CreateCommand();
        command.CommandText = sql;
        return await command.ExecuteScalarAsync(cancellation);
    }

    public static async Task<List<T>> QueryAsync<T>(this Database database, string sql, Func<DbDataReader, T> map)
    {
        await using var connection = await database.ConnectAsync();
        await using var command = connection.CreateCommand();
        command.CommandText = sql;
        await using var reader = await command.ExecuteReaderAsync();
        var rows = new List<T>();
        while (await reader.ReadAsync())
        {
            rows.Add(map(reader));
        }

        return rows;
    }
}
