using System.Data.Common;

namespace PasskeyServer.Storage.Postgres;

/// <summary>A query that keeps its own rows, so that queries of any type can be sent together.</summary>
internal abstract class PostgresQuery(Sql sql)
{
    public Sql Sql => sql;

    public abstract ValueTask ReadRowsAsync(DbDataReader reader);
}

internal sealed class PostgresQuery<T>(Sql sql, Func<Row, T> read) : PostgresQuery(sql)
{
    public List<T> Rows { get; } = [];

    public override async ValueTask ReadRowsAsync(DbDataReader reader)
    {
        // It is asked again if another query of its trip fails.
        Rows.Clear();
        var row = new PostgresRow(reader);
        while (await reader.ReadAsync())
        {
            Rows.Add(row.As(read));
        }
    }
}
