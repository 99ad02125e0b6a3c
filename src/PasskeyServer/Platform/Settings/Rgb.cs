using System.Globalization;

namespace PasskeyServer.Platform.Settings;

internal readonly record struct Rgb(byte Red, byte Green, byte Blue)
{
    public static readonly Rgb White = new(255, 255, 255);
    public static readonly Rgb Black = new(0, 0, 0);

    private double Luminance => (0.2126 * Linear(Red)) + (0.7152 * Linear(Green)) + (0.0722 * Linear(Blue));

    /// <summary>Reads a CSS hex colour, with or without its #. Transparency is dropped: it would leave the contrast to chance.</summary>
    public static Rgb Parse(string text)
    {
        var digits = text.StartsWith('#') ? text[1..] : text;
        if (digits.Length is not (3 or 4 or 6 or 8) || !digits.All(char.IsAsciiHexDigit))
        {
            throw new FormatException($"'{text}' is not a hex colour. Write it as #0b7a55 or #0a5.");
        }

        var bytes = Convert.FromHexString(digits.Length > 4 ? digits : string.Concat(digits.Select(digit => $"{digit}{digit}")));
        return new Rgb(bytes[0], bytes[1], bytes[2]);
    }

    /// <summary>WCAG 2's contrast ratio, from 1 to 21.</summary>
    public double ContrastWith(Rgb other) => (Math.Max(Luminance, other.Luminance) + 0.05) / (Math.Min(Luminance, other.Luminance) + 0.05);

    public Rgb Toward(Rgb other, double share)
    {
        byte Mix(byte from, byte to) => (byte)Math.Round(from + ((to - from) * share));
        return new Rgb(Mix(Red, other.Red), Mix(Green, other.Green), Mix(Blue, other.Blue));
    }

    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"#{Red:x2}{Green:x2}{Blue:x2}");

    private static double Linear(byte channel) =>
        channel / 255.0 is var value && value <= 0.04045 ? value / 12.92 : Math.Pow((value + 0.055) / 1.055, 2.4);
}
