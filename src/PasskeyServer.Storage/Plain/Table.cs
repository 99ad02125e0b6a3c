using System.Collections.Concurrent;

namespace PasskeyServer.Storage;

/// <summary>A table as plain SQL sees it.</summary>
/// <param name="valuesOf">In the order of the columns, as <paramref name="read"/> is.</param>
internal sealed class Table<T>(string name, string columns, Func<T, object?[]> valuesOf, Func<Row, T> read)
{
    private readonly string[] _columns = columns.Split(", ");
    private readonly ConcurrentDictionary<(long Given, bool MayConflict), string> _inserts = new();

    public string Name => name;

    public string Columns => columns;

    public Func<T, object?[]> ValuesOf => valuesOf;

    public Func<Row, T> Read => read;

    public string ColumnsOf(string alias) => string.Join(", ", _columns.Select(column => $"{alias}.{column}"));

    /// <param name="ifTaken">The refusal for a row that a key or a unique index does not admit.</param>
    public Sql Insert(T row, WriteResult? ifTaken = null)
    {
        // Nulls are left out: they have no type, and PostgreSQL prepares a statement for one list of types.
        var values = valuesOf(row);
        var (given, count) = (0L, 0);
        for (var i = 0; i < values.Length; i++)
        {
            if (values[i] is { } value)
            {
                given |= 1L << i;
                values[count++] = value;
            }
        }

        var text = _inserts.GetOrAdd((given, ifTaken is not null), static (shape, table) => table.InsertOf(shape), this);
        var insert = new Sql(text, values[..count]!);
        return ifTaken is { } refusal ? insert.OrElse(refusal) : insert;
    }

    private string InsertOf((long Given, bool MayConflict) shape)
    {
        string[] given = [.. _columns.Where((_, i) => (shape.Given & (1L << i)) != 0)];
        return $"INSERT INTO {name} ({string.Join(", ", given)}) VALUES ({string.Join(", ", given.Select((_, i) => $"${i + 1}"))})"
            + (shape.MayConflict ? " ON CONFLICT DO NOTHING" : "");
    }
}
