using System.Buffers.Text;

namespace PasskeyServer.Benchmark.Driver;

/// <summary>Builds a message in a buffer that is used again for the next.</summary>
internal sealed class Text
{
    private readonly byte[] _bytes = new byte[8 * 1024];
    private int _length;

    public ReadOnlySpan<byte> Written => _bytes.AsSpan(0, _length);

    private Span<byte> Free => _bytes.AsSpan(_length);

    /// <summary>What stands between the first <paramref name="start"/> and the next <paramref name="end"/>; empty if none.</summary>
    public static ReadOnlySpan<byte> Between(ReadOnlySpan<byte> text, ReadOnlySpan<byte> start, ReadOnlySpan<byte> end)
    {
        var found = text.IndexOf(start);
        var rest = found < 0 ? [] : text[(found + start.Length)..];
        return rest[..Math.Max(rest.IndexOf(end), 0)];
    }

    public Text Clear()
    {
        _length = 0;
        return this;
    }

    public Text Add(ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(Free);
        _length += bytes.Length;
        return this;
    }

    public Text AddBase64(ReadOnlySpan<byte> bytes)
    {
        _length += Base64Url.EncodeToUtf8(bytes, Free);
        return this;
    }

    public Text AddNumber(int number)
    {
        Utf8Formatter.TryFormat(number, Free, out var written);
        _length += written;
        return this;
    }
}
