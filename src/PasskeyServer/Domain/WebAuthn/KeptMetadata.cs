using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.WebAuthn;

/// <param name="Blob">The last good one, if there has been any.</param>
/// <param name="Due">When the source is next read.</param>
/// <param name="Fault">Why the last read failed, if it did.</param>
internal sealed record MetadataEdition(MetadataBlob? Blob, DateTimeOffset Due, string? Fault = null);

/// <summary>The last good download and the time for the next, kept in the database for every instance and every start.</summary>
internal sealed class KeptMetadata(FactStore facts, AttestationSettings settings)
{
    private const string BlobFact = "fido_mds";
    private const string NextFact = "fido_mds_next";

    // A hash, since an address may hold a token.
    private readonly string _source = Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(SourceOf(settings))));

    /// <summary>Differs wherever a BLOB that was good under other settings might not be under these.</summary>
    public static string SourceOf(AttestationSettings settings) =>
        string.Join(' ', settings.MetadataRoots.Select(root => root.Thumbprint).Append(settings.Metadata?.AbsoluteUri));

    public async Task<MetadataEdition?> ReadAsync()
    {
        // In the opposite order to the writes, so that a time never comes with an older BLOB than its own.
        if (await ReadAsync(NextFact) is not var (due, fault))
        {
            return null;
        }

        try
        {
            var blob = await ReadAsync(BlobFact) is var (downloaded, text)
                ? MetadataSource.Verify(Encoding.UTF8.GetBytes(text), settings, downloaded)
                : null;
            return blob is null && fault == "" ? null : new MetadataEdition(blob, due, fault == "" ? null : fault);
        }
        catch (InvalidDataException)
        {
            return fault == "" ? null : new MetadataEdition(null, due, fault);
        }
    }

    /// <param name="download">None where the read failed.</param>
    public async Task WriteAsync(MetadataEdition edition, byte[]? download, DateTimeOffset now)
    {
        if (download is not null)
        {
            await WriteAsync(BlobFact, now, Encoding.UTF8.GetString(download));
        }

        await WriteAsync(NextFact, edition.Due, edition.Fault ?? "");
    }

    private async Task<(DateTimeOffset Time, string Text)?> ReadAsync(string name) =>
        (await facts.GetAsync(name))?.Split(' ', 3) is [var source, var time, var text] && source == _source
            ? (DateTimeOffset.Parse(time, CultureInfo.InvariantCulture), text)
            : null;

    private Task WriteAsync(string name, DateTimeOffset time, string text) => facts.SetAsync(name, $"{_source} {time:O} {text}");
}
