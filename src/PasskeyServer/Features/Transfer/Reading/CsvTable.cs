using System.Globalization;
using System.Text;
using CsvHelper;
using CsvHelper.Configuration;
using static PasskeyServer.Features.Transfer.RowException;

namespace PasskeyServer.Features.Transfer.Reading;

internal sealed record CsvLayout(string[] Required, string[] Optional)
{
    /// <summary>The columns whose text must be exact, although it may look like a number.</summary>
    public string[] Ids { get; init; } = [];

    public string[] Dates { get; init; } = [];
}

/// <summary>A table as people save it: in any usual encoding, with any usual separator, and with its header wherever it is.</summary>
internal sealed class CsvTable(string path, SourceOptions options) : IDisposable
{
    private const int MaxLinesAboveHeader = 50;

    private static readonly string[] s_separators = [",", ";", "\t", "|"];

    private readonly TextFile _file = new(path, options.Encoding ?? UnmarkedText.Raw);
    private string? _ignoredColumns;
    private string? _codePage;
    private DateSurvey? _dates;

    public double Progress => _file.Progress;

    public IEnumerable<string> Notes => new[] { _ignoredColumns, _codePage, _dates?.Note }.OfType<string>();

    private bool IsRaw => !_file.IsMarked && options.Encoding is null;

    /// <summary>How many of the layout's required columns the file has.</summary>
    public int Fit(CsvLayout layout) => FindHeader(layout)?.Found ?? 0;

    /// <exception cref="SourceException">A required column is missing.</exception>
    public IEnumerable<SourceRow> Rows(CsvLayout layout, Func<Fields, SourceUser> read)
    {
        var needed = string.Join(", ", layout.Required);
        var header = FindHeader(layout) ?? throw new SourceException(
            $"It is in no format that import knows. As CSV, it needs a header row with the columns {needed}.");
        var names = header.Cells.Select(KeyOf).ToList();
        if (layout.Required.Where(name => !names.Contains(KeyOf(name))).ToList() is [_, ..] missing)
        {
            throw new SourceException($"The header in line {header.Line} lacks {string.Join(" and ", missing)}. It needs {needed}.");
        }

        var columns = layout.Required.Concat(layout.Optional).ToDictionary(name => name, name => names.IndexOf(KeyOf(name)));
        if (columns.Keys.FirstOrDefault(name => columns[name] != names.LastIndexOf(KeyOf(name))) is { } repeated)
        {
            throw new SourceException($"The header in line {header.Line} has {repeated} twice. Remove one of the two columns.");
        }

        var ignored = header.Cells.Where((_, index) => names[index] != "" && !columns.ContainsValue(index)).ToList();
        _ignoredColumns = ignored is [] ? null : $"These columns are not read: {string.Join(", ", ignored.Take(30).Select(Quote))}.";
        var width = names.FindLastIndex(name => name != "") + 1;
        _dates = new DateSurvey(Cells(header, width, [.. layout.Dates.Select(name => columns[name]).Where(index => index >= 0)]));
        return Rows(header, width, cells => read(new Fields(
            name => columns[name] < 0 ? null : ValueOf(name, cells[columns[name]], layout), options.DateOrder, _dates.OrderOf)));
    }

    public void Dispose() => _file.Dispose();

    private static string KeyOf(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    private static CsvParser Parser(TextReader text, string separator) => new(text, new CsvConfiguration(CultureInfo.InvariantCulture)
    {
        Delimiter = separator,
        TrimOptions = TrimOptions.Trim,
        IgnoreBlankLines = false,

        // A quote inside a bare value is just a character, as it is to a spreadsheet.
        BadDataFound = null,
    });

    private Header? FindHeader(CsvLayout layout)
    {
        Header? best = null;
        var required = layout.Required.Select(KeyOf).ToList();
        foreach (var (number, line) in _file.Lines().Take(MaxLinesAboveHeader + 1))
        {
            foreach (var separator in s_separators)
            {
                using var parser = Parser(new StringReader(IsRaw ? UnmarkedText.Decode(line) : line), separator);
                var cells = parser.Read() ? parser.Record! : [];
                var found = required.Intersect(cells.Select(KeyOf)).Count();
                best = found > (best?.Found ?? 0) ? new Header(number, separator, cells, found) : best;
            }

            if (best?.Found == required.Count)
            {
                break;
            }
        }

        return best;
    }

    private static IEnumerable<(string Place, string[] Cells)> Records(TextFile file, Header header)
    {
        using var text = file.Rewind();
        for (var line = 1; line <= header.Line; line++)
        {
            file.StartLine(line);
            text.ReadLine();
        }

        using var parser = Parser(text, header.Separator);
        for (var first = header.Line + 1; ; first = header.Line + parser.RawRow + 1)
        {
            file.StartLine(first);
            if (!parser.Read())
            {
                yield break;
            }

            var (cells, last) = (parser.Record!, header.Line + parser.RawRow);
            if (!cells.All(string.IsNullOrWhiteSpace))
            {
                yield return (last > first ? $"lines {first} to {last}" : $"line {first}", cells);
            }
        }
    }

    private static bool Fits(string[] cells, Header header, int width) =>
        cells.Length >= width && cells.Skip(header.Cells.Length).All(string.IsNullOrWhiteSpace);

    private IEnumerable<SourceRow> Rows(Header header, int width, Func<string[], SourceUser> read)
    {
        foreach (var (place, cells) in Records(_file, header))
        {
            NoteCodePage(place, cells);
            yield return Fits(cells, header, width)
                ? new SourceRow(place, cells.Sum(cell => cell.Length + 8L), () => read(cells))
                : SourceRow.Unusable(place, $"It has {cells.Length} of the header's {width} columns. Check its quotes and separators.");
        }
    }

    // With a reader of its own, since the rows are still being read.
    private IEnumerable<(string Place, string Text)> Cells(Header header, int width, int[] columns)
    {
        using var file = new TextFile(path, options.Encoding ?? UnmarkedText.Raw);
        foreach (var (place, cells) in Records(file, header).Where(record => Fits(record.Cells, header, width)))
        {
            foreach (var column in columns)
            {
                yield return (place, IsRaw ? UnmarkedText.Decode(cells[column]) : cells[column]);
            }
        }
    }

    private void NoteCodePage(string place, string[] cells)
    {
        if (IsRaw && _codePage is null && cells.FirstOrDefault(cell => !UnmarkedText.IsUtf8(cell)) is { } sample)
        {
            _codePage = $"Text that is not UTF-8 is read as Windows-1252, such as {Quote(UnmarkedText.Decode(sample))} in {place}. "
                + "If that is wrong, name the code page with --encoding.";
        }
    }

    private string? ValueOf(string name, string cell, CsvLayout layout)
    {
        // How database tools print "no value". Someone may really be called NULL.
        if (cell is "" or @"\N" || (cell is "NULL" && KeyOf(name) != "username"))
        {
            return null;
        }

        var value = IsRaw ? UnmarkedText.Decode(cell) : cell;
        if (layout.Ids.Contains(name) && Spellings.IsFormattedNumber(value.Trim()))
        {
            throw new RowException($"{name} is {Quote(value)}, which looks like an id that a spreadsheet saved as a number. "
                + "Take the column from its source again, as text. If the value is right, import another, then run 'passkey-server users set'.");
        }

        return (IsRaw && UnmarkedText.IsDoubtful(cell)) || value.Contains((char)Rune.ReplacementChar.Value)
            ? throw new RowException($"{name} reads as {Quote(value)}, so its encoding is in doubt. "
                + "Save the file as UTF-8, or name its code page with --encoding.")
            : value;
    }

    /// <param name="Found">How many of the required columns it has.</param>
    private sealed record Header(long Line, string Separator, string[] Cells, int Found);
}
