using System.Collections.Concurrent;
using Npgsql;

namespace PasskeyServer.Storage.Postgres;

/// <summary>Runs <see cref="Sql"/> on a connection.</summary>
internal static class PostgresStatements
{
    private static readonly ConcurrentDictionary<(string Text, WriteResult Refusal), string> s_guarded = new();

    public static async ValueTask<List<T>> ListAsync<T>(this NpgsqlConnection connection, Sql query, Func<Row, T> read)
    {
        await using var command = new NpgsqlCommand(query.Text, connection);
        Bind(command.Parameters, query);
        await using var reader = await command.ExecuteReaderAsync();
        var (row, rows) = (new PostgresRow(reader), new List<T>());
        while (await reader.ReadAsync())
        {
            rows.Add(row.As(read));
        }

        return rows;
    }

    /// <summary>
    /// One round trip, so steps that end in a commit hold no lock while the network is crossed. After a refusal, the transaction
    /// can only be rolled back.
    /// </summary>
    public static async Task<WriteResult> RunAsync(this NpgsqlConnection connection, IReadOnlyList<Sql> steps)
    {
        await using var batch = new NpgsqlBatch(connection);
        foreach (var step in steps)
        {
            var text = step.Locking ?? step.Text;
            var command = new NpgsqlBatchCommand(step.Refusal is { } refusal ? s_guarded.GetOrAdd((text, refusal), Guarded) : text);
            Bind(command.Parameters, step);
            batch.BatchCommands.Add(command);
        }

        try
        {
            await batch.ExecuteNonQueryAsync();
            return WriteResult.Done;
        }
        catch (PostgresException fault) when (RefusalIn(fault) is { } refusal)
        {
            return refusal;
        }
    }

    // Only an error stops the statements that were sent with this one. A failed cast is plain SQL's way to an error in our own words,
    // which also tells the reader of PostgreSQL's log that nothing is wrong.
    private static string Guarded((string Text, WriteResult Refusal) step) =>
        $"WITH required AS ({step.Text}{(step.Text.StartsWith("SELECT", StringComparison.Ordinal) ? "" : " RETURNING 1")}) "
        + $"SELECT ('{Words(step.Refusal)}' || count(*))::int FROM required HAVING count(*) = 0";

    private static WriteResult? RefusalIn(PostgresException fault) => fault.SqlState == PostgresErrorCodes.InvalidTextRepresentation
        ? (from refusal in Enum.GetValues<WriteResult>()
           where fault.MessageText.Contains(Words(refusal), StringComparison.Ordinal)
           select (WriteResult?)refusal).FirstOrDefault()
        : null;

    private static string Words(WriteResult refusal) => $"passkey-server refused a request ({refusal}), rows: ";

    private static void Bind(NpgsqlParameterCollection parameters, Sql sql)
    {
        foreach (var value in sql.Values)
        {
            parameters.Add(new NpgsqlParameter { Value = value });
        }
    }
}
