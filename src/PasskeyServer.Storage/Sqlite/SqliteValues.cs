namespace PasskeyServer.Storage.Sqlite;

/// <summary>SQLite has no types for ids and times. These forms are small, and sort as PostgreSQL's own types do.</summary>
internal static class SqliteValues
{
    public static object From(object? value) => value switch
    {
        null => DBNull.Value,
        Guid id => FromId(id),
        DateTime time => FromTime(time),
        _ => value,
    };

    public static byte[] FromId(Guid id) => id.ToByteArray(bigEndian: true);

    public static Guid ToId(byte[] stored) => new(stored, bigEndian: true);

    /// <summary>Milliseconds since 1970, in UTC.</summary>
    public static long FromTime(DateTime time) => (time.Ticks - DateTime.UnixEpoch.Ticks) / TimeSpan.TicksPerMillisecond;

    public static DateTime ToTime(long stored) => DateTime.UnixEpoch.AddTicks(stored * TimeSpan.TicksPerMillisecond);
}
