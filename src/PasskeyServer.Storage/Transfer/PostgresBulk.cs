using System.Data;
using System.Data.Common;
using Npgsql;
using PasskeyServer.Storage.Postgres;

namespace PasskeyServer.Storage.Transfer;

internal sealed class PostgresBulk : BulkConnection
{
    private readonly NpgsqlConnection _connection;
    private readonly SchemaGuard _guard;

    public PostgresBulk(NpgsqlConnection connection, SchemaGuard guard)
        : base(connection) => (_connection, _guard) = (connection, guard);

    public override DbTransaction BeginSnapshot() => Begin(IsolationLevel.RepeatableRead);

    public override DbTransaction BeginWrite() => Guarded(Begin(IsolationLevel.ReadCommitted), _guard);

    public override bool IsConflict(DbException fault) => fault.SqlState
        is PostgresErrorCodes.UniqueViolation or PostgresErrorCodes.ForeignKeyViolation or PostgresErrorCodes.DeadlockDetected;

    public override List<T> Find<TKey, T>(string selectWhere, TKey[] keys, Func<Row, T> map) =>
        keys.Length == 0 ? [] : Query($"{selectWhere} = ANY(@p0)", map, [keys]);

    public override void Insert<T>(Table<T> table, IEnumerable<T> rows)
    {
        using var copy = _connection.BeginBinaryImport($"COPY {table.Name} ({table.Columns}) FROM STDIN (FORMAT BINARY)");
        copy.Timeout = TimeSpan.FromSeconds(PatienceSeconds);
        foreach (var row in rows)
        {
            copy.WriteRow(table.ValuesOf(row));
        }

        copy.Complete();
    }

    protected override Row RowOf(DbDataReader reader) => new PostgresRow(reader);

    private NpgsqlTransaction Begin(IsolationLevel isolation)
    {
        var transaction = _connection.BeginTransaction(isolation);

        // An import grows the tables faster than their statistics, and a plan made for an empty table would scan a full one.
        Execute("SET LOCAL enable_seqscan = off");
        return transaction;
    }
}
