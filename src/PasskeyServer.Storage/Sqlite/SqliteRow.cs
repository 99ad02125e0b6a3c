using System.Data.Common;

namespace PasskeyServer.Storage.Sqlite;

internal sealed class SqliteRow(DbDataReader reader) : Row(reader)
{
    public override Guid Id() => SqliteValues.ToId(Bytes());

    public override DateTime Time() => SqliteValues.ToTime(Number());

    public override string[] List() => SqliteValues.ToList(Text());
}
