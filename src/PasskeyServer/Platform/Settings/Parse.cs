using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;
using PasskeyServer.Variables;

namespace PasskeyServer.Platform.Settings;

/// <summary>Parsers for plain values. Each throws a <see cref="FormatException"/> that says what to write instead.</summary>
internal static partial class Parse
{
    private const int ShortestSecret = 32;
    public const int TenYears = 10 * 366 * 24 * 60 * 60;

    public static string Choice(string text, params string[] choices)
    {
        var word = text.ToLowerInvariant();
        return choices.Contains(word)
            ? word
            : throw new FormatException($"'{text}' is not one of {string.Join(", ", choices)}.{Spelling.DidYouMean(word, choices)}");
    }

    public static T Choice<T>(string text)
        where T : struct, Enum =>
        Enum.Parse<T>(Choice(text, [.. Enum.GetNames<T>().Select(name => name.ToLowerInvariant())]), ignoreCase: true);

    public static int Count(string text) => int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var count)
        ? count
        : throw new FormatException($"'{text}' is not a whole number from 0 to {int.MaxValue}. Write digits only.");

    public static TimeSpan Seconds(string text) => Seconds(text, 1, TenYears);

    /// <summary>A duration: bare seconds, or numbers with units, as in 15m or 1h30m.</summary>
    public static TimeSpan Seconds(string text, int least, int most)
    {
        var duration = Duration().Match(text.All(char.IsAsciiDigit) ? $"{text}s" : text);
        var seconds = duration.Groups["number"].Captures.Zip(duration.Groups["unit"].Captures)
            .Sum(part => long.Parse(part.First.ValueSpan, CultureInfo.InvariantCulture) * SecondsIn(part.Second.Value[0]));
        return duration.Success && seconds >= least && seconds <= most
            ? TimeSpan.FromSeconds(seconds)
            : throw new FormatException(
                $"'{text}' is not a duration from {Spell(least)} to {Spell(most)}. Write a whole number and a unit, "
                + "such as 90s, 15m, 12h or 7d.");
    }

    public static string Secret(string text) => text.Trim().Length >= ShortestSecret
        ? text
        : throw new FormatException($"A key needs {ShortestSecret} characters or more. Make one with: openssl rand -hex 32");

    public static string Line(string text) => text.Length > 0 && !text.Any(char.IsControl)
        ? text
        : throw new FormatException("It must be one line of text, and not blank.");

    public static Guid Aaguid(string text) => Guid.TryParse(text, out var aaguid)
        ? aaguid
        : throw new FormatException($"'{text}' is not an AAGUID. Write it as 01234567-89ab-cdef-0123-456789abcdef.");

    public static IPNetwork Network(string text)
    {
        var written = text.Split('/')[0];
        // The framework would read "10.1" as 10.0.0.1, and "010.0.0.1" as octal.
        if (IPAddress.TryParse(written, out var address)
            && (written.Contains(':', StringComparison.Ordinal) || address.ToString() == written))
        {
            if (written == text)
            {
                return new IPNetwork(address, address.GetAddressBytes().Length * 8);
            }

            if (IPNetwork.TryParse(text, out var network))
            {
                return network;
            }
        }

        throw new FormatException($"'{text}' is not an IP address or a network. Write it as 10.0.0.5 or 10.0.0.0/8.");
    }

    private static int SecondsIn(char unit) => char.ToLowerInvariant(unit) switch
    {
        'd' => 24 * 60 * 60,
        'h' => 60 * 60,
        'm' => 60,
        _ => 1,
    };

    private static string Spell(int seconds) => seconds == 0
        ? "0"
        : "dhms".Where(unit => seconds % SecondsIn(unit) == 0).Select(unit => $"{seconds / SecondsIn(unit)}{unit}").First();

    // A capital M could be a month.
    [GeneratedRegex("^((?<number>[0-9]{1,10}) ?(?<unit>[smhdSHD]) ?){1,4}$")]
    private static partial Regex Duration();
}
