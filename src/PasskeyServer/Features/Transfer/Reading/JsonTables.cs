using System.Text.Json;

namespace PasskeyServer.Features.Transfer.Reading;

/// <summary>Walks <c>{ "tables": { "name": [ row, ... ] } }</c> of any size, with one row in memory at a time.</summary>
internal sealed class JsonTables(string[] wanted, UnreadData unread)
{
    private const int RowDepth = 3;

    private JsonReaderState _state;
    private bool _inTables;
    private string? _table;

    /// <param name="take">Given the table's name and the row's JSON.</param>
    /// <exception cref="JsonException">It is malformed, or cut off.</exception>
    public void Read(Stream json, Action<string, byte[]> take, CancellationToken cancellation)
    {
        var buffer = new byte[TextFile.MaxLineBytes];
        for (var (length, isLast) = (0, false); !isLast;)
        {
            cancellation.ThrowIfCancellationRequested();
            length += json.ReadAtLeast(buffer.AsSpan(length), buffer.Length - length, throwOnEndOfStream: false);
            isLast = length < buffer.Length;
            var used = Read(buffer.AsSpan(0, length), isLast, take);
            if (used == 0 && !isLast)
            {
                throw new SourceException($"It holds a row or a value of more than {buffer.Length >> 20} MB.");
            }

            buffer.AsSpan(used..length).CopyTo(buffer);
            length -= used;
        }
    }

    private int Read(ReadOnlySpan<byte> block, bool isLast, Action<string, byte[]> take)
    {
        var reader = new Utf8JsonReader(block, isLast, _state);
        for (var before = reader; reader.Read(); before = reader)
        {
            switch (reader.TokenType, reader.CurrentDepth)
            {
                case (JsonTokenType.PropertyName, 1):
                    (_inTables, _table) = (reader.ValueTextEquals("tables"u8), null);
                    break;
                case (JsonTokenType.PropertyName, 2) when _inTables:
                    _table = reader.GetString();
                    break;
                case (JsonTokenType.StartObject, RowDepth) when _table is not null && !wanted.Contains(_table):
                    unread.AddTable(_table);
                    break;
                case (JsonTokenType.StartObject, RowDepth) when _table is not null:
                    var start = (int)reader.TokenStartIndex;
                    if (!reader.TrySkip())
                    {
                        // The rest of the row is in the next block.
                        _state = before.CurrentState;
                        return (int)before.BytesConsumed;
                    }

                    take(_table, block[start..(int)reader.BytesConsumed].ToArray());
                    break;
            }
        }

        _state = reader.CurrentState;
        return (int)reader.BytesConsumed;
    }
}
