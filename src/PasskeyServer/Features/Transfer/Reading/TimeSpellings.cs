using System.Globalization;
using System.Text.RegularExpressions;

namespace PasskeyServer.Features.Transfer.Reading;

/// <summary>Dates as databases and spreadsheets print them. A time with no zone is UTC, wherever the command runs.</summary>
internal static partial class TimeSpellings
{
    private const string NotADate = "is not a date. Write it like 2026-03-25T14:30:00Z";

    /// <summary>In UTC and whole milliseconds. None for the year 1, which is what .NET and Go store for "never".</summary>
    /// <exception cref="FormatException">Its message completes "..., which".</exception>
    public static DateTime? Read(string text, DateOrder? order)
    {
        if (UnixTime().IsMatch(text))
        {
            var number = decimal.Parse(text, CultureInfo.InvariantCulture);
            return DateTime.UnixEpoch.AddMilliseconds((long)(number < 1e10m ? number * 1000 : number));
        }

        // The parser would fill in what is missing from today's date, and read 03/04/2026 the American way.
        var unambiguous = DayAndMonth().Match(text) is { Success: true } date ? YearFirst(date, order)
            : YearFirstDate().IsMatch(text) || NamedMonthDate().IsMatch(text) ? text
            : throw new FormatException(NotADate);
        return DateTimeOffset.TryParse(
            ZoneName().Replace(unambiguous, ""), CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
            ? time.Year == 1 ? null : DateTimeOffset.FromUnixTimeMilliseconds(time.ToUnixTimeMilliseconds()).UtcDateTime
            : throw new FormatException(NotADate);
    }

    private static string YearFirst(Match date, DateOrder? order)
    {
        var (first, second, year) = (Number(date, "first"), Number(date, "second"), Number(date, "year"));
        var dayFirst = order switch
        {
            not null => order == DateOrder.Dmy,
            _ when date.Groups["mark"].Value == "." || first > 12 || first == second => true,
            _ when second > 12 => false,
            _ => throw new FormatException("could have the day or the month first. Say which with --date-order dmy or mdy"),
        };
        var (day, month) = dayFirst ? (first, second) : (second, first);
        return $"{(year < 100 ? 2000 + year : year):D4}-{month:D2}-{day:D2} {date.Groups["time"].Value}";
    }

    private static int Number(Match date, string part) => int.Parse(date.Groups[part].ValueSpan, CultureInfo.InvariantCulture);

    // Seconds or milliseconds since 1970. Shorter numbers could as well be 20260325 or a spreadsheet's count of days.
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
