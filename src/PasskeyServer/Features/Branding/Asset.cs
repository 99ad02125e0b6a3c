using System.Buffers.Text;
using System.IO.Compression;
using System.Security.Cryptography;
using Microsoft.Net.Http.Headers;

namespace PasskeyServer.Features.Branding;

/// <summary>A file that is made of the settings. Browsers keep it, and ask each time whether it still holds.</summary>
internal sealed class Asset(byte[] content, string mediaType) : IResult
{
    // Opened by its own address, an SVG image is a document of this origin, and could otherwise run script there.
    private const string Inert = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:; sandbox";

    private readonly Lazy<byte[]> _gzipped = new(() => Gzip(content));

    public string Version { get; } = Base64Url.EncodeToString(SHA256.HashData(content).AsSpan(0, 12));

    public Task ExecuteAsync(HttpContext httpContext)
    {
        var headers = httpContext.Response.Headers;
        headers.CacheControl = "no-cache";
        headers.ContentSecurityPolicy = Inert;
        headers.Append(HeaderNames.Vary, HeaderNames.AcceptEncoding);
        // Public, and the same for everyone: a form on an origin that is not allowed needs the words to say so.
        headers.AccessControlAllowOrigin = "*";

        var gzip = httpContext.Request.GetTypedHeaders().AcceptEncoding.Any(coding => coding.Value == "gzip" && coding.Quality is not 0)
            && _gzipped.Value.Length < content.Length;
        headers.ContentEncoding = gzip ? "gzip" : default;
        var tag = new EntityTagHeaderValue($"\"{Version}\"", isWeak: true);
        return Results.Bytes(gzip ? _gzipped.Value : content, mediaType, entityTag: tag).ExecuteAsync(httpContext);
    }

    private static byte[] Gzip(byte[] content)
    {
        using var packed = new MemoryStream();
        using (var packer = new GZipStream(packed, CompressionLevel.SmallestSize))
        {
            packer.Write(content);
        }

        return packed.ToArray();
    }
}
