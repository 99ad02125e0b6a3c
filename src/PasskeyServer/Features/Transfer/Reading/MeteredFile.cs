namespace PasskeyServer.Features.Transfer.Reading;

/// <summary>A file opened for reading only. It stops a parser that keeps asking for more, before that has filled the memory.</summary>
internal sealed class MeteredFile(string path) : Stream
{
    private readonly FileStream _file = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
    private long _allowance = long.MaxValue;
    private Func<string> _cause = () => "";

    public double Progress => (double)Position / Math.Max(1, Length);

    public override bool CanRead => true;

    public override bool CanSeek => _file.CanSeek;

    public override bool CanWrite => false;

    public override long Length => _file.Length;

    public override long Position
    {
        get => _file.Position;
        set => _file.Position = value;
    }

    /// <summary>From now on, reading more than this many bytes is a <see cref="SourceException"/> with that cause.</summary>
    public void Allow(long bytes, Func<string> cause) => (_allowance, _cause) = (bytes, cause);

    public void AllowAll() => _allowance = long.MaxValue;

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        var count = _file.Read(buffer);
        return (_allowance -= count) >= 0 ? count : throw new SourceException(_cause());
    }

    public override long Seek(long offset, SeekOrigin origin) => _file.Seek(offset, origin);

    public override void Flush() => _file.Flush();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        _file.Dispose();
        base.Dispose(disposing);
    }
}
