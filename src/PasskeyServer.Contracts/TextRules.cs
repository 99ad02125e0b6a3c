using System.Buffers;
using System.Globalization;
using System.Text;

namespace PasskeyServer.Contracts;

/// <summary>Which characters people's text may hold.</summary>
internal static class TextRules
{
    public static TextFault Check(string text, int maxLength, Func<Rune, bool> isAllowed)
    {
        if (text.Length == 0)
        {
            return TextFault.Empty;
        }

        if (text.Length > maxLength)
        {
            return TextFault.TooLong;
        }

        for (var rest = text.AsSpan(); !rest.IsEmpty;)
        {
            if (Rune.DecodeFromUtf16(rest, out var rune, out var length) != OperationStatus.Done || !isAllowed(rune))
            {
                return TextFault.ForbiddenCharacter;
            }

            rest = rest[length..];
        }

        return TextFault.None;
    }

    /// <summary>For names that tell accounts apart, where a hidden character would let one pass for another.</summary>
    public static bool IsVisible(Rune rune) =>
        IsSafeToShow(rune)
        && Rune.GetUnicodeCategory(rune) is not (UnicodeCategory.Format or UnicodeCategory.PrivateUse or UnicodeCategory.OtherNotAssigned)
        && !IsBlankLetterOrMark(rune);

    /// <summary>For labels, which need joiners and variation selectors for emoji and for scripts such as Persian.</summary>
    public static bool IsSafeToShow(Rune rune) =>
        Rune.GetUnicodeCategory(rune)
            is not (UnicodeCategory.Control or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator)
        && !ChangesDirection(rune)
        && rune.Value is not (0xFFFE or 0xFFFF);

    private static bool ChangesDirection(Rune rune) =>
        rune.Value is 0x061C or 0x200E or 0x200F or (>= 0x202A and <= 0x202E) or (>= 0x2066 and <= 0x2069);

    // Fillers, variation selectors and the empty Braille cell: filed as letters, marks or symbols, yet drawn as nothing.
    private static bool IsBlankLetterOrMark(Rune rune) => rune.Value
        is 0x034F or 0x115F or 0x1160 or 0x17B4 or 0x17B5 or (>= 0x180B and <= 0x180F) or 0x2800 or 0x3164
        or (>= 0xFE00 and <= 0xFE0F) or 0xFFA0 or 0xFFFC or 0x1D159 or (>= 0xE0100 and <= 0xE01EF);
}
