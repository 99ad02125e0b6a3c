using System.Text;
using PasskeyServer.Features.Transfer.Reading;

namespace PasskeyServer.Features.Transfer.Sources;

/// <summary>Tells the formats apart by their content, never by a file's name.</summary>
internal static class Formats
{
    public const string Export = ExportFile.Format;
    public const string CruxPasskey = "crux-passkey";
    public const string Identity = "aspnet-identity";
    public const string PocketId = "pocket-id";
    public const string Bitwarden = "bitwarden";
    public const string Csv = "csv";

    private enum Container
    {
        Text,
        Sqlite,
        Zip,
    }

    public static string[] All => [Export, CruxPasskey, Identity, PocketId, Bitwarden, Csv];

    public static string Detect(string path, SourceOptions options) => ContainerOf(path) switch
    {
        Container.Sqlite => DetectDatabase(path),
        Container.Zip => PocketId,
        _ => DetectText(path, options),
    };

    /// <summary>Finds what it can find wrong with the file as a whole, before anything is written.</summary>
    public static ISource Open(string format, string path, SourceOptions options, CancellationToken cancellation) =>
        (format, ContainerOf(path)) switch
        {
            (Export, Container.Text) => Over(new TextFile(path, Encoding.UTF8), file => new ExportSource(file, options, cancellation)),
            (Csv, Container.Text) => Over(new CsvTable(path, options), table => CsvSource.Open(table, options)),
            (Identity, Container.Text) => Over(new CsvTable(path, options), table => IdentitySource.Open(table, options)),
            (Identity, Container.Sqlite) => Over(new SqliteFile(path), file => IdentitySource.Open(file, options)),
            (CruxPasskey, Container.Sqlite) => Over(new SqliteFile(path), CruxPasskeySource.Open),
            (Bitwarden, Container.Sqlite) => Over(new SqliteFile(path), file => BitwardenSource.Open(file, options)),
            (PocketId, Container.Zip) => PocketIdSource.Open(path, cancellation),
            _ => throw new SourceException($"It is not the kind of file that --from {format} reads. Try without --from."),
        };

    /// <summary>The source owns the file once it has opened.</summary>
    private static ISource Over<TFile>(TFile file, Func<TFile, ISource> open)
        where TFile : IDisposable
    {
        try
        {
            return open(file);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    private static Container ContainerOf(string path)
    {
        using var file = new MeteredFile(path);
        if (!file.CanSeek)
        {
            throw new SourceException("It is a pipe, and import reads its source more than once. Save it to a file first.");
        }

        Span<byte> head = stackalloc byte[SqliteFile.Signature.Length];
        return head[..file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)] switch
        {
            [] => throw new SourceException("It is empty."),
            [0x1F, 0x8B, ..] => throw new SourceException("It is compressed with gzip. Unpack it first."),
            [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..] => Container.Zip,
            var start => start.SequenceEqual(SqliteFile.Signature) ? Container.Sqlite : Container.Text,
        };
    }

    private static string DetectDatabase(string path)
    {
        using var file = new SqliteFile(path);
        return file.HasTables(IdentitySource.Tables) ? Identity
            : file.HasTables(BitwardenSource.Tables) ? Bitwarden
            : file.HasTables(CruxPasskeySource.Tables) ? CruxPasskey
            : throw new SourceException(file.HasTables("passkeys", "spent_ceremonies")
                ? "It is a database or a backup of Passkey Server. To restore it, put it in an empty data_dir as passkeys.db."
                : $"It is a SQLite database, but not one of {CruxPasskey}, {Identity} or {Bitwarden}. Save its passkeys as CSV.");
    }

    private static string DetectText(string path, SourceOptions options)
    {
        using var text = new TextFile(path, Encoding.UTF8);
        if (text.Lines().FirstOrDefault().Text?.StartsWith('{') == true)
        {
            return Export;
        }

        using var table = new CsvTable(path, options);
        var fit = table.Fit(CsvSource.Layout);
        return fit < CsvSource.Layout.Required.Length && table.Fit(IdentitySource.Layout) > fit ? Identity : Csv;
    }
}
