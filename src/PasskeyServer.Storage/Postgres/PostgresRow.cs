using System.Data.Common;

namespace PasskeyServer.Storage.Postgres;

internal sealed class PostgresRow(DbDataReader reader) : Row
{
    public override string Text() => reader.GetString(Column++);

    public override byte[] Bytes() => reader.GetFieldValue<byte[]>(Column++);

    public override bool Flag() => reader.GetBoolean(Column++);

    public override long Number() => reader.GetInt64(Column++);

    public override Guid Id() => reader.GetGuid(Column++);

    public override DateTime Time() => reader.GetDateTime(Column++);

    public override string[] List() => reader.GetFieldValue<string[]>(Column++);

    protected override bool IsNullAt(int column) => reader.IsDBNull(column);
}
