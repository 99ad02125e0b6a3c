using System.Text;

namespace PasskeyServer.Features.Transfer.Reading;

/// <summary>A text file that is read a bounded line at a time, from its start as often as needed.</summary>
internal sealed class TextFile : IDisposable
{
    public const int MaxLineBytes = 1 << 20;

    private readonly MeteredFile _file;
    private readonly Encoding _encoding;

    /// <param name="unmarked">For a file that shows no encoding of its own.</param>
    public TextFile(string path, Encoding unmarked)
    {
        _file = new MeteredFile(path);
        Span<byte> head = stackalloc byte[4];
        Encoding? marked = head[.._file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)] switch
        {
            [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0] => Encoding.BigEndianUnicode,
            _ => null,
        };
        (_encoding, IsMarked) = (marked ?? unmarked, marked is not null);
    }

    public bool IsMarked { get; }

    public double Progress => _file.Progress;

    public StreamReader Rewind()
    {
        _file.Position = 0;
        return new StreamReader(_file, _encoding, detectEncodingFromByteOrderMarks: true, leaveOpen: true);
    }

    /// <summary>Bounds what the next read may take.</summary>
    public void StartLine(long number) => _file.Allow(
        MaxLineBytes, () => $"Line {number} is longer than {MaxLineBytes >> 20} MB, or has a quote that is never closed.");

    public IEnumerable<(long Number, string Text)> Lines()
    {
        using var reader = Rewind();
        for (var number = 1L; ; number++)
        {
            StartLine(number);
            if (reader.ReadLine() is not { } line)
            {
                yield break;
            }

            yield return (number, line);
        }
    }

    public void Dispose() => _file.Dispose();
}
