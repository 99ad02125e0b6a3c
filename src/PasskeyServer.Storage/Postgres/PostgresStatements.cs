using System.Collections.Concurrent;
using System.Data;
using Npgsql;

namespace PasskeyServer.Storage.Postgres;

/// <summary>Runs <see cref="Sql"/> on a connection.</summary>
internal static class PostgresStatements
{
    // Under a stricter default, a step that had waited for a lock would not see what its holder wrote, such as a revocation.
    private static readonly Sql s_begin = new("BEGIN ISOLATION LEVEL READ COMMITTED");
    private static readonly Sql s_commit = new("COMMIT");

    private static readonly Sql s_alone = new($"SELECT {DetectLostClient(forTransaction: true)}");

    // Several writes take their locks in no order. They give up long before PostgreSQL would look for a deadlock.
    private static readonly Sql s_shared = new($"{s_alone.Text}, set_config('lock_timeout', '10ms', true)");

    private static readonly ConcurrentDictionary<(string Text, WriteResult Refusal), string> s_guarded = new();

    /// <summary>
    /// Settings for a select list. If this machine vanishes while it holds locks, often only TCP can tell, and by default that takes
    /// hours. With these, PostgreSQL ends the connection after about 15 seconds.
    /// </summary>
    public static string DetectLostClient(bool forTransaction) =>
        $"set_config('tcp_keepalives_idle', '5', {forTransaction}), set_config('tcp_keepalives_interval', '1', {forTransaction}), "
        + $"set_config('tcp_user_timeout', '15000', {forTransaction})";

    /// <summary>Answers the queries in one round trip.</summary>
    public static async Task<WriteResult> ReadAsync(this NpgsqlConnection connection, PostgresQuery[] queries)
    {
        await using var batch = new NpgsqlBatch(connection);
        foreach (var query in queries)
        {
            batch.BatchCommands.Add(Command(query.Sql.Text, query.Sql.Values));
        }

        await using var reader = await batch.ExecuteReaderAsync();
        foreach (var query in queries)
        {
            await query.ReadRowsAsync(reader);

            // Results are matched to queries by their order alone. Had the driver passed one over, the rows would be another's.
            if (await reader.NextResultAsync() == (query == queries[^1]))
            {
                throw new NpgsqlException("The driver gave fewer results than there were queries.");
            }
        }

        return WriteResult.Done;
    }

    /// <summary>Makes the writes in one transaction and one round trip, so that no lock waits for an answer to cross the network.</summary>
    /// <returns>Of several writes, a refusal says only that none was made.</returns>
    public static async Task<WriteResult> CommitAsync(this NpgsqlConnection connection, SchemaGuard guard, IReadOnlyList<Sql>[] writes)
    {
        WriteResult? result = null;
        try
        {
            var (settings, steps) = writes is [var only] ? (s_alone, only) : (s_shared, Shared(writes));
            return (result = await connection.RunAsync([s_begin, settings, guard.Step, .. steps, s_commit])).Value;
        }
        catch (PostgresException fault) when (writes.Length > 1 && fault.SqlState == PostgresErrorCodes.UniqueViolation)
        {
            // A hopeful step's refusal. As a fault, each replay would cost the connection its prepared statements.
            return WriteResult.CeremonyUsed;
        }
        finally
        {
            // Npgsql would put off its own rollback, and a pooler could not lend the backend to anyone else until then.
            if (result != WriteResult.Done && connection.State == ConnectionState.Open)
            {
                await connection.ScalarAsync("ROLLBACK");
            }
        }
    }

    /// <summary>One round trip. After a refusal, the transaction can only be rolled back.</summary>
    public static async Task<WriteResult> RunAsync(this NpgsqlConnection connection, IReadOnlyList<Sql> steps)
    {
        await using var batch = new NpgsqlBatch(connection);
        foreach (var step in steps)
        {
            var text = step.Locking ?? step.Text;
            text = step.Refusal is { } refusal ? s_guarded.GetOrAdd((text, refusal), Guarded) : text;
            batch.BatchCommands.Add(Command(text, step.Values));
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
        catch (NpgsqlException) when (steps[^1] == s_commit && batch.BatchCommands[^1].StatementType != Npgsql.StatementType.Unknown)
        {
            // A cancellation that arrives during the commit is reported after the commit's own answer.
            return WriteResult.Done;
        }
    }

    private static IEnumerable<Sql> Shared(IReadOnlyList<Sql>[] writes) =>
        writes.SelectMany(write => write).Where(step => !step.OnlyExplains).Select(step => step.Hopeful ?? step);

    // Only an error stops the statements that were sent with this one. A failed cast is plain SQL's way to an error in our own words,
    // which also tells the reader of PostgreSQL's log that nothing is wrong.
    // The process id keeps the planner from making the cast beforehand.
    private static string Guarded((string Text, WriteResult Refusal) step)
    {
        var refuse = $"SELECT ('{Words(step.Refusal)}' || pg_backend_pid())::int WHERE NOT EXISTS";
        return step.Text.StartsWith("SELECT", StringComparison.Ordinal)
            ? $"{refuse} ({step.Text})"
            : $"WITH changed AS ({step.Text} RETURNING 1) {refuse} (SELECT FROM changed)";
    }

    private static WriteResult? RefusalIn(PostgresException fault) => fault.SqlState == PostgresErrorCodes.InvalidTextRepresentation
        ? (from refusal in Enum.GetValues<WriteResult>()
           where fault.MessageText.Contains(Words(refusal), StringComparison.Ordinal)
           select (WriteResult?)refusal).FirstOrDefault()
        : null;

    private static string Words(WriteResult refusal) => $"passkey-server refused a request ({refusal}), backend ";

    private static NpgsqlBatchCommand Command(string text, object[] values)
    {
        var command = new NpgsqlBatchCommand(text);
        foreach (var value in values)
        {
            command.Parameters.Add(new NpgsqlParameter { Value = value });
        }

        return command;
    }
}
