using System.Globalization;
using System.Text.RegularExpressions;

namespace PasskeyServer.Features.Transfer.Reading;

/// <summary>Dates as databases and spreadsheets print them. A time with no zone is UTC, wherever the command runs.</summary>
internal static partial class TimeSpellings
{
    private const string NotADate = "is not a date. Write it like 2026-03-25T14:30:00Z";

    // Day 0 of a spreadsheet's count, as it works out for every date since March 1900.
    private static readonly DateTime s_serialEpoch = new(1899, 12, 30, 0, 0, 0, DateTimeKind.Utc);

    /// <summary>In UTC and whole milliseconds. None for the year 1, which is what .NET and Go store for "never".</summary>
    /// <param name="orderOf">Where no order is given, settles a date that could have either, by the mark between its parts.</param>
    /// <exception cref="FormatException">Its message completes "..., which".</exception>
    public static DateTime? Read(string text, DateOrder? given, Func<char, DateOrder?>? orderOf)
    {
        if (Serial().IsMatch(text))
        {
            var days = decimal.Parse(text.Replace(',', '.'), CultureInfo.InvariantCulture);
            return s_serialEpoch.AddSeconds((long)Math.Min(Math.Round(days * 86_400), (Math.Floor(days) * 86_400) + 86_399));
        }

        if (UnixTime().IsMatch(text))
        {
            var number = decimal.Parse(text, CultureInfo.InvariantCulture);
            return DateTime.UnixEpoch.AddMilliseconds((long)(number < 1e10m ? number * 1000 : number));
        }

        // The parser would fill in what is missing from today's date, and read 03/04/2026 the American way.
        var unambiguous = DayAndMonth().Match(text) is { Success: true } date ? YearFirst(date, given, orderOf)
            : YearFirstDate().IsMatch(text) || NamedMonthDate().IsMatch(text) ? text
            : throw new FormatException(NotADate);
        return DateTimeOffset.TryParse(
            ZoneName().Replace(unambiguous, ""), CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
            ? time.Year == 1 ? null : DateTimeOffset.FromUnixTimeMilliseconds(time.ToUnixTimeMilliseconds()).UtcDateTime
            : throw new FormatException(NotADate);
    }

    /// <summary>The order that a date such as 25/03/2026 proves, with the mark between its parts.</summary>
    public static (char Mark, DateOrder Order)? ProofIn(string text) =>
        DayAndMonth().Match(text) is { Success: true } date && OwnOrder(date) is { } order ? (MarkOf(date), order) : null;

    private static DateOrder? OwnOrder(Match date) => (Number(date, "first"), Number(date, "second")) switch
    {
        ( > 12 and <= 31, > 0 and <= 12) => DateOrder.Dmy,
        ( > 0 and <= 12, > 12 and <= 31) => DateOrder.Mdy,
        _ => null,
    };

    private static char MarkOf(Match date) => date.Groups["mark"].Value[0];

    private static string YearFirst(Match date, DateOrder? given, Func<char, DateOrder?>? orderOf)
    {
        var (first, second, year) = (Number(date, "first"), Number(date, "second"), Number(date, "year"));
        var dayFirst = (given ?? OwnOrder(date) ?? (first == second ? null : orderOf?.Invoke(MarkOf(date)))) switch
        {
            { } order => order == DateOrder.Dmy,
            _ when MarkOf(date) == '.' || first == second || Math.Max(first, second) > 12 => true,
            _ => throw new FormatException("could have the day or the month first. Say which with --date-order dmy or mdy"),
        };
        var (day, month) = dayFirst ? (first, second) : (second, first);
        return $"{(year < 100 ? 2000 + year : year):D4}-{month:D2}-{day:D2} {date.Groups["time"].Value}";
    }

    private static int Number(Match date, string part) => int.Parse(date.Groups[part].ValueSpan, CultureInfo.InvariantCulture);

    // From 1982 to 2119, or the last day of 9999, which stands for "for ever".
    [GeneratedRegex("^([3-7][0-9]{4}|2958465)([.,][0-9]{1,20})?$")]
    private static partial Regex Serial();

    // Seconds or milliseconds since 1970. A shorter number could as well be 20260325.
    [GeneratedRegex(@"^([0-9]{10}(\.[0-9]{1,9})?|[0-9]{13})$")]
    private static partial Regex UnixTime();

    [GeneratedRegex(@"^(?<first>[0-9]{1,2})(?<mark>[-/.])(?<second>[0-9]{1,2})\k<mark>(?<year>[0-9]{4}|[0-9]{2})([,\s]+(?<time>.*))?$")]
    private static partial Regex DayAndMonth();

    [GeneratedRegex("^[0-9]{4}([-/.])[0-9]{1,2}[-/.][0-9]{1,2}")]
    private static partial Regex YearFirstDate();

    [GeneratedRegex(@"^([A-Za-z]+,? )?([0-9]{1,2}[- ][A-Za-z]{3,9}\.?[- ,]+|[A-Za-z]{3,9}\.? +[0-9]{1,2},? )[0-9]{4}\b")]
    private static partial Regex NamedMonthDate();

    [GeneratedRegex(" UTC$")]
    private static partial Regex ZoneName();
}
