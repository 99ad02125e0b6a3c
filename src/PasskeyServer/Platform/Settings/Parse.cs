using System.Globalization;
using System.Net;
using PasskeyServer.Variables;

namespace PasskeyServer.Platform.Settings;

/// <summary>Parsers for plain values. Each throws a <see cref="FormatException"/> that says what to write instead.</summary>
internal static class Parse
{
    private const int ShortestSecret = 32;
    private const int TenYears = 10 * 366 * 24 * 60 * 60;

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

    public static TimeSpan Seconds(string text, int least, int most) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var seconds) && seconds >= least && seconds <= most
            ? TimeSpan.FromSeconds(seconds)
            : throw new FormatException($"'{text}' is not a number of seconds from {least} to {most}. Write digits only, such as 300.");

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
}
