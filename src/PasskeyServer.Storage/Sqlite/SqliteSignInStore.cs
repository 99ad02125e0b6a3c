using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.Data.Sqlite;

namespace PasskeyServer.Storage.Sqlite;

internal sealed partial class SqliteSignInStore(SqliteDatabase database) : ISignInStore, IDisposable
{
    private static readonly PasskeyReader s_rows = new(
        (row, i) => SqliteValues.ToId(row.GetFieldValue<byte[]>(i)),
        (row, i) => SqliteValues.ToTime(row.GetInt64(i)),
        (row, i) => JsonSerializer.Deserialize(row.GetString(i), ListJson.Default.StringArray)!);

    private readonly ConcurrentStack<Reader> _idleReaders = new();
    private readonly Lazy<GroupCommitter> _committer = new(() => new GroupCommitter(database));

    public ValueTask<List<PasskeyDescriptor>> ListDescriptorsAsync(string usernameKey) => Read(reader =>
    {
        using var rows = reader.ListDescriptors.With(usernameKey).ExecuteReader();
        var descriptors = new List<PasskeyDescriptor>();
        while (rows.Read())
        {
            descriptors.Add(s_rows.Descriptor(rows));
        }

        return descriptors;
    });

    public ValueTask<OwnedPasskey?> FindPasskeyAsync(byte[] credentialId) => Read(reader =>
    {
        using var rows = reader.FindPasskey.With(credentialId).ExecuteReader();
        return rows.Read() ? s_rows.Passkey(rows, credentialId) : null;
    });

    public Task<WriteResult> CommitAsync(PasskeyUse use, SessionRow session) => _committer.Value.CommitAsync(use, session);

    public void Dispose()
    {
        if (_committer.IsValueCreated)
        {
            _committer.Value.Dispose();
        }

        while (_idleReaders.TryPop(out var reader))
        {
            reader.Dispose();
        }
    }

    private ValueTask<T> Read<T>(Func<Reader, T> read)
    {
        var reader = _idleReaders.TryPop(out var idle) ? idle : new Reader(database.Connect());
        try
        {
            var result = read(reader);
            _idleReaders.Push(reader);
            return ValueTask.FromResult(result);
        }
        catch
        {
            reader.Dispose();
            throw;
        }
    }

    private sealed class Reader(SqliteConnection connection) : IDisposable
    {
        public Statement ListDescriptors { get; } = new(connection, SignInSql.ListDescriptors, "name");

        public Statement FindPasskey { get; } = new(connection, SignInSql.FindPasskey, "passkey");

        public void Dispose()
        {
            ListDescriptors.Dispose();
            FindPasskey.Dispose();
            connection.Dispose();
        }
    }

    [JsonSerializable(typeof(string[]))]
    private sealed partial class ListJson : JsonSerializerContext;
}
