namespace PasskeyServer.Features.Transfer.Reading;

/// <summary>Lets a file's other dates settle one that could have the day or the month first. It reads them on first need.</summary>
/// <param name="dates">Every date in the file, with its place.</param>
internal sealed class DateSurvey(IEnumerable<(string Place, string Text)> dates)
{
    private readonly Lazy<Dictionary<(char Mark, DateOrder Order), (string Place, string Text)>> _proofs = new(() => Survey(dates));
    private string? _note;

    public string? Note => _note;

    /// <summary>None where no date with this mark proves an order, or where they disagree.</summary>
    public DateOrder? OrderOf(char mark)
    {
        if (_proofs.Value.Where(proof => proof.Key.Mark == mark).ToList() is not [var ((_, order), (place, text))])
        {
            return null;
        }

        var part = order == DateOrder.Dmy ? "day" : "month";
        _note = $"Dates are read with the {part} first, as {RowException.Quote(text)} in {place} has it.";
        return order;
    }

    private static Dictionary<(char, DateOrder), (string, string)> Survey(IEnumerable<(string Place, string Text)> dates)
    {
        Dictionary<(char, DateOrder), (string, string)> proofs = [];
        try
        {
            foreach (var date in dates)
            {
                if (TimeSpellings.ProofIn(date.Text.Trim()) is { } proof)
                {
                    proofs.TryAdd(proof, date);
                }
            }
        }
        catch (SourceException)
        {
            // The import stops at the same line, and says why.
        }

        return proofs;
    }
}
