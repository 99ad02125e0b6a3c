using System.Formats.Cbor;

namespace PasskeyServer.WebAuthn;

/// <summary>Reads CBOR from clients: in any key order and integer width, but never deeply nested.</summary>
internal static class Cbor
{
    public const int MaxDepth = 16;

    public static CborReader Reader(ReadOnlyMemory<byte> bytes) => new(bytes, CborConformanceMode.Lax);

    /// <summary>Whether <see cref="CborReader"/> throws this for bytes that are not what the caller asked it to read.</summary>
    public static bool IsFault(Exception exception) => exception is CborContentException or InvalidOperationException or OverflowException;

    /// <summary>Passes over the next value and returns its bytes. <paramref name="source"/> is what the reader was made from.</summary>
    public static ReadOnlyMemory<byte> Take(this CborReader reader, ReadOnlyMemory<byte> source)
    {
        var start = source.Length - reader.BytesRemaining;
        reader.Skip();
        return source[start..^reader.BytesRemaining];
    }

    public static void Skip(this CborReader reader)
    {
        while (reader.PeekState() == CborReaderState.Tag)
        {
            reader.ReadTag();
        }

        switch (reader.PeekState())
        {
            case CborReaderState.StartArray:
                reader.ReadStartArray();
                SkipItems(reader, CborReaderState.EndArray);
                reader.ReadEndArray();
                break;
            case CborReaderState.StartMap:
                reader.ReadStartMap();
                SkipItems(reader, CborReaderState.EndMap);
                reader.ReadEndMap();
                break;
            default:
                reader.SkipValue();
                break;
        }
    }

    private static void SkipItems(CborReader reader, CborReaderState end)
    {
        if (reader.CurrentDepth > MaxDepth)
        {
            throw new CborContentException("The value is nested too deeply.");
        }

        while (reader.PeekState() != end)
        {
            reader.Skip();
        }
    }
}
