using System.Globalization;
using System.Text.RegularExpressions;

namespace PasskeyServer.Features.Transfer.Reading;

/// <summary>Values as databases and spreadsheets print them. A <see cref="FormatException"/>'s message completes "..., which".</summary>
internal static partial class Spellings
{
    private const int MinBareHexLength = 32;

    public static byte[] Bytes(string text)
    {
        if (MarkedHex().Match(text) is { Success: true } marked)
        {
            return Convert.FromHexString(marked.Groups["digits"].ValueSpan);
        }

        // Both of these are also valid base64, of other bytes. A guess would store a passkey that can never sign in.
        if (Guid.TryParseExact(text, "D", out _))
        {
            throw new FormatException(@"is a UUID, and could mean its 16 bytes or its 36 letters. Write the bytes as base64 or as \x hex");
        }

        if (text.Length >= MinBareHexLength && BareHex().IsMatch(text) && text.Count(char.IsAsciiDigit) > text.Length / 4)
        {
            throw new FormatException(@"could be hex or base64. Put \x before hex");
        }

        return Contracts.Bytes.TryDecode(text, out var bytes) ? bytes : throw new FormatException(@"is not base64, base64url or \x hex");
    }

    public static byte[] Base64(string text) =>
        Contracts.Bytes.TryDecode(text, out var bytes) ? bytes : throw new FormatException("is not base64");

    // The last four of each are what Excel saves in German, French, Spanish and Dutch.
    public static bool Flag(string text) => text.ToLowerInvariant() switch
    {
        "true" or "t" or "yes" or "y" or "on" or "1" or "1.0" or "wahr" or "vrai" or "verdadero" or "waar" => true,
        "false" or "f" or "no" or "n" or "off" or "0" or "0.0" or "falsch" or "faux" or "falso" or "onwaar" => false,
        _ => throw new FormatException("is neither true nor false"),
    };

    public static long Counter(string text)
    {
        if (uint.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var plain))
        {
            return plain;
        }

        // A counter is whole, so "1.234" and "1,234" both mean 1234. Only "1.000" could be either of two whole numbers.
        if (ThousandOrOne().IsMatch(text))
        {
            throw new FormatException("could have a decimal point or a thousands separator. Write plain digits");
        }

        var digits = Grouped().IsMatch(text) ? string.Concat(text.Where(char.IsAsciiDigit)) : text.Replace(',', '.');
        return decimal.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            && decimal.IsInteger(number) && number is >= 0 and <= uint.MaxValue
            ? (long)number
            : throw new FormatException($"is not a whole number from 0 to {uint.MaxValue}");
    }

    public static Guid Uuid(string text)
    {
        if (Guid.TryParse(text, out var uuid))
        {
            return uuid;
        }

        var bytes = MarkedHex().IsMatch(text) ? Bytes(text) : Contracts.Bytes.TryDecode(text, out var decoded) ? decoded : [];
        return bytes.Length == 16 ? new Guid(bytes, bigEndian: true) : throw new FormatException("is not a UUID");
    }

    /// <summary>Whether it is a whole number as a spreadsheet shows one: 1001.0, 1,001 or 1.2E+17.</summary>
    public static bool IsFormattedNumber(string text) => FormattedNumber().IsMatch(text);

    /// <summary>A JSON list, a PostgreSQL array, or words with any separator.</summary>
    public static string[] Words(string text) => [.. Word().Matches(text).Select(word => word.Value).Where(word => word != "null")];

    // \x is PostgreSQL's, with its backslash doubled by COPY's text form. 0x is SQL Server's and MySQL's.
    [GeneratedRegex(@"^(\\{1,2}x|0x)(?<digits>([0-9a-fA-F]{2})+)$", RegexOptions.ExplicitCapture)]
    private static partial Regex MarkedHex();

    [GeneratedRegex("^(([0-9a-f]{2})+|([0-9A-F]{2})+)$", RegexOptions.ExplicitCapture)]
    private static partial Regex BareHex();

    [GeneratedRegex(@"^([0-9]+[.,]0+|[0-9]([.,][0-9]+)?[eE]\+[0-9]+"
        + @"|[1-9][0-9]{0,2}(?<mark>[.,'’\s])[0-9]{3}(\k<mark>[0-9]{3})*([.,]0+)?)$")]
    private static partial Regex FormattedNumber();

    [GeneratedRegex("^[1-9][0-9]{0,2}[.,]000$")]
    private static partial Regex ThousandOrOne();

    [GeneratedRegex(@"^[1-9][0-9]{0,2}([.,'\s])[0-9]{3}(\1[0-9]{3})*$")]
    private static partial Regex Grouped();

    [GeneratedRegex("""[^\s,;|\[\]{}"']+""")]
    private static partial Regex Word();
}
