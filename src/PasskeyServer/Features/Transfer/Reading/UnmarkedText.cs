using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace PasskeyServer.Features.Transfer.Reading;

/// <summary>Decides, value by value, between UTF-8 and Windows-1252 for a file that does not say which it is.</summary>
internal static partial class UnmarkedText
{
    private static readonly Encoding s_windows1252 = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>One character for each byte, so that a value's bytes can be had back after the file is split.</summary>
    public static Encoding Raw => Encoding.Latin1;

    public static bool IsUtf8(string raw) => Ascii.IsValid(raw) || Utf8.IsValid(Raw.GetBytes(raw));

    public static string Decode(string raw) =>
        Ascii.IsValid(raw) ? raw : (IsUtf8(raw) ? Encoding.UTF8 : s_windows1252).GetString(Raw.GetBytes(raw));

    /// <summary>Whether it is not UTF-8, and does not look like Windows-1252 either.</summary>
    public static bool IsDoubtful(string raw) => !IsUtf8(raw) && NotWestern().IsMatch(raw);

    // Three accented letters in a row, a byte that the code page lacks, or a letter in UTF-8 among the others.
    [GeneratedRegex(@"[\x80-\xFF]{3}|[\x81\x8D\x8F\x90\x9D]|[\xC2-\xC5][\x80-\xBF]")]
    private static partial Regex NotWestern();
}
