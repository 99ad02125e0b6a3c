using System.Data.Common;

namespace PasskeyServer.Storage;

/// <summary>Reads a row's columns from left to right, in the forms that PostgreSQL has types for.</summary>
internal class Row(DbDataReader reader)
{
    private int _column;

    public string Text() => reader.GetString(_column++);

    public byte[] Bytes() => reader.GetFieldValue<byte[]>(_column++);

    public bool Flag() => reader.GetBoolean(_column++);

    public long Number() => reader.GetInt64(_column++);

    public virtual Guid Id() => reader.GetGuid(_column++);

    public virtual DateTime Time() => reader.GetDateTime(_column++);

    public virtual string[] List() => reader.GetFieldValue<string[]>(_column++);

    /// <summary>Steps over the next column if it is null.</summary>
    public bool IsNull()
    {
        var isNull = reader.IsDBNull(_column);
        _column += isNull ? 1 : 0;
        return isNull;
    }

    public string? TextOrNull() => IsNull() ? null : Text();

    public byte[]? BytesOrNull() => IsNull() ? null : Bytes();

    public DateTime? TimeOrNull() => IsNull() ? null : Time();

    /// <summary>Reads the row that the reader has just moved to.</summary>
    public T As<T>(Func<Row, T> read)
    {
        _column = 0;
        return read(this);
    }
}
