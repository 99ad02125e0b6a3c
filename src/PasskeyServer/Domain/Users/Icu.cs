using System.Globalization;
using System.Text;

namespace PasskeyServer.Domain.Users;

/// <summary>The machine's Unicode library, which folds names. It may be older than the tables that .NET itself carries.</summary>
internal static class Icu
{
    // The first code point that Unicode has not assigned.
    private const string FirstUnassigned = "\u0378";

    private static readonly CompareInfo s_collation = CultureInfo.InvariantCulture.CompareInfo;

    /// <summary>That of its collation data, which changes with each version of Unicode.</summary>
    public static string Version => s_collation.Version.FullVersion.ToString("x8", CultureInfo.InvariantCulture);

    /// <summary>Unicode promises that text folds the same in all later versions only if each of its characters is assigned.</summary>
    public static bool Knows(string text) => Ascii.IsValid(text) || text.EnumerateRunes().All(Knows);

    // .NET has no call that asks ICU this. But ICU sorts the code points that it does not know after all others, apart from U+FFFD.
    private static bool Knows(Rune rune) => rune == Rune.ReplacementChar || s_collation.Compare(rune.ToString(), FirstUnassigned) < 0;
}
