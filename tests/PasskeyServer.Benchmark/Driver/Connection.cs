using System.Buffers.Text;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace PasskeyServer.Benchmark.Driver;

/// <summary>One kept-alive HTTP/1.1 connection to loopback. It allocates nothing and wakes no other thread, unlike HttpClient.</summary>
internal sealed class Connection : IDisposable
{
    private readonly byte[] _commonHeaders;
    private readonly byte[] _pageHeaders;
    private readonly byte[] _received = new byte[32 * 1024];
    private readonly Text _request = new();
    private readonly Text _chunks = new();
    private int _length;
    private int _headLength;
    private bool _chunked;

    public Connection(int port)
    {
        Socket.Connect(IPAddress.Loopback, port);
        _commonHeaders = Encoding.ASCII.GetBytes(
            $" HTTP/1.1\r\nHost: localhost:{port}\r\nUser-Agent: Mozilla/5.0 (X11; Linux x86_64) PasskeyServer.Benchmark\r\n");
        _pageHeaders = Encoding.ASCII.GetBytes($"Origin: http://localhost:{port}\r\nContent-Type: application/json\r\n");
    }

    public Socket Socket { get; } = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };

    public bool Succeeded => Head.StartsWith("HTTP/1.1 2"u8);

    public ReadOnlySpan<byte> Body => _chunked ? _chunks.Written : _received.AsSpan(_headLength.._length);

    /// <summary>The <c>name=value</c> of the first cookie that the answer sets; empty if none.</summary>
    public ReadOnlySpan<byte> Cookie => Text.Between(Head, "\r\nSet-Cookie: "u8, ";"u8);

    public string Summary => Encoding.UTF8.GetString([.. Head, .. Body]);

    private ReadOnlySpan<byte> Head => _received.AsSpan(0, _headLength);

    /// <param name="start">From the line break before the name to the space after it.</param>
    public ReadOnlySpan<byte> Header(ReadOnlySpan<byte> start) => Text.Between(Head, start, "\r"u8);

    /// <param name="start">All that stands before a string's value in the body's JSON.</param>
    public ReadOnlySpan<byte> Field(ReadOnlySpan<byte> start) => Text.Between(Body, start, "\""u8);

    public void Get(ReadOnlySpan<byte> path, ReadOnlySpan<byte> cookie, ReadOnlySpan<byte> headers = default) =>
        Send("GET "u8, path, cookie, headers, body: default);

    /// <summary>As the server's own page does.</summary>
    public void Post(ReadOnlySpan<byte> path, ReadOnlySpan<byte> json, ReadOnlySpan<byte> cookie = default) =>
        Send("POST "u8, path, cookie, _pageHeaders, json);

    public void Send(
        ReadOnlySpan<byte> method, ReadOnlySpan<byte> path, ReadOnlySpan<byte> cookie, ReadOnlySpan<byte> headers, ReadOnlySpan<byte> body)
    {
        _request.Clear().Add(method).Add(path).Add(_commonHeaders).Add(headers);
        if (!cookie.IsEmpty)
        {
            _request.Add("Cookie: "u8).Add(cookie).Add("\r\n"u8);
        }

        if (!body.IsEmpty)
        {
            _request.Add("Content-Length: "u8).AddNumber(body.Length).Add("\r\n"u8);
        }

        Socket.Send(_request.Add("\r\n"u8).Add(body).Written);
        _length = 0;
    }

    /// <summary>Takes what has arrived. True once the answer is whole.</summary>
    public bool Receive()
    {
        var count = Socket.Receive(_received.AsSpan(_length));
        _length += count > 0 ? count : throw new IOException("The server closed a connection.");
        var blankLine = _received.AsSpan(0, _length).IndexOf("\r\n\r\n"u8);
        if (blankLine < 0)
        {
            return false;
        }

        _headLength = blankLine + 4;
        _chunked = !Utf8Parser.TryParse(Header("\r\nContent-Length: "u8), out int bodyLength, out _);
        return _chunked ? JoinChunks(_received.AsSpan(_headLength.._length)) : _length - _headLength >= bodyLength;
    }

    public void Dispose() => Socket.Dispose();

    private bool JoinChunks(ReadOnlySpan<byte> rest)
    {
        _chunks.Clear();
        while (Utf8Parser.TryParse(rest, out int size, out var digits, 'x') && rest.Length >= digits + size + 4)
        {
            if (size == 0)
            {
                return true;
            }

            _chunks.Add(rest.Slice(digits + 2, size));
            rest = rest[(digits + size + 4)..];
        }

        return false;
    }
}
