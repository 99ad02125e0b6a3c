using System.Text.Json;
using System.Text.Json.Serialization;

namespace PasskeyServer.Storage.Sqlite;

/// <summary>SQLite has no types for ids, times and lists. These forms are small, and sort as PostgreSQL's own types do.</summary>
internal static partial class SqliteValues
{
    public static object From(object? value) => value switch
    {
        null => DBNull.Value,
        Guid id => FromId(id),
        DateTime time => FromTime(time),
        string[] list => JsonSerializer.Serialize(list, ListJson.Default.StringArray),
        _ => value,
    };

    public static byte[] FromId(Guid id) => id.ToByteArray(bigEndian: true);

    public static Guid ToId(byte[] stored) => ToId(stored.AsSpan());

    public static Guid ToId(ReadOnlySpan<byte> stored) => new(stored, bigEndian: true);

    /// <summary>Milliseconds since 1970, in UTC.</summary>
    public static long FromTime(DateTime time) => (time.Ticks - DateTime.UnixEpoch.Ticks) / TimeSpan.TicksPerMillisecond;

    public static DateTime ToTime(long stored) => DateTime.UnixEpoch.AddTicks(stored * TimeSpan.TicksPerMillisecond);

    public static string[] ToList(string stored) => stored == "[]" ? [] : JsonSerializer.Deserialize(stored, ListJson.Default.StringArray)!;

    [JsonSerializable(typeof(string[]))]
    private sealed partial class ListJson : JsonSerializerContext;
}
