using System.Globalization;
using System.Text;
using System.Text.Unicode;
using PasskeyServer.Contracts;

namespace PasskeyServer.Platform.Http;

/// <summary>A list's query, as text, so that a wrong value gets our own message.</summary>
internal sealed record PageQuery(string? Cursor = null, string? Limit = null);

/// <summary>Pages by the key of the last item seen, so that a page costs the same however deep it lies.</summary>
/// <param name="After">None for the first page.</param>
internal sealed record Paging(string? After, int Limit)
{
    public const int DefaultLimit = 100;
    public const int MaxLimit = 200;

    public static readonly ApiError BadCursor = Errors.Invalid("'cursor' is not a nextCursor of this list. Leave it out to start again.");

    /// <summary>One more than fits, which tells whether there is a next page.</summary>
    public int ToFetch => Limit + 1;

    public static Outcome<Paging> Read(PageQuery query)
    {
        var limit = DefaultLimit;
        if (!string.IsNullOrEmpty(query.Limit)
            && !(int.TryParse(query.Limit, CultureInfo.InvariantCulture, out limit) && limit is > 0 and <= MaxLimit))
        {
            return Errors.Invalid($"'limit' must be a whole number from 1 to {MaxLimit}.");
        }

        if (string.IsNullOrEmpty(query.Cursor))
        {
            return new Paging(null, limit);
        }

        return Bytes.TryDecode(query.Cursor, out var key) && Utf8.IsValid(key) && !key.Contains((byte)0)
            ? new Paging(Encoding.UTF8.GetString(key), limit)
            : BadCursor;
    }

    /// <param name="rows">Those after the cursor, in order.</param>
    public Page<TItem> Of<TRow, TItem>(IReadOnlyList<TRow> rows, Func<TRow, string> keyOf, Func<TRow, TItem> toItem) => new(
        [.. rows.Take(Limit).Select(toItem)],
        rows.Count > Limit ? Bytes.Encode(Encoding.UTF8.GetBytes(keyOf(rows[Limit - 1]))) : null);

    /// <summary>For a short list that was read whole, in any order.</summary>
    public Page<TItem> OfAll<TRow, TItem>(IEnumerable<TRow> rows, Func<TRow, string> keyOf, Func<TRow, TItem> toItem) =>
        Of([.. rows.Where(row => string.CompareOrdinal(keyOf(row), After) > 0).OrderBy(keyOf, StringComparer.Ordinal)], keyOf, toItem);
}
