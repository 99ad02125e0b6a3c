namespace PasskeyServer.Storage;

/// <summary>Reads a row's columns from left to right.</summary>
internal abstract class Row
{
    /// <summary>The column that is read next.</summary>
    protected int Column { get; set; }

    public abstract string Text();

    public abstract byte[] Bytes();

    public abstract bool Flag();

    public abstract long Number();

    public abstract Guid Id();

    public abstract DateTime Time();

    public abstract string[] List();

    /// <summary>Steps over the next column if it is null.</summary>
    public bool IsNull()
    {
        var isNull = IsNullAt(Column);
        Column += isNull ? 1 : 0;
        return isNull;
    }

    public string? TextOrNull() => IsNull() ? null : Text();

    public byte[]? BytesOrNull() => IsNull() ? null : Bytes();

    public DateTime? TimeOrNull() => IsNull() ? null : Time();

    /// <summary>Reads the row that the reader has just moved to.</summary>
    public T As<T>(Func<Row, T> read)
    {
        Column = 0;
        return read(this);
    }

    protected abstract bool IsNullAt(int column);
}
