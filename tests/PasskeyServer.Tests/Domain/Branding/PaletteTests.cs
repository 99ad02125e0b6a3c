using PasskeyServer.Domain.Branding;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Tests.Domain.Branding;

public class PaletteTests
{
    // The greys that lie just on either side of WCAG's 4.5 on white.
    [Theory]
    [InlineData("#767676", "#fff", 4.54)]
    [InlineData("777", "#FFFFFFFF", 4.48)]
    [InlineData("#f00", "#000f", 5.25)]
    public void Contrast_is_measured_as_WCAG_does(string one, string other, double ratio) =>
        Assert.Equal(ratio, Rgb.Parse(one).ContrastWith(Rgb.Parse(other)), precision: 2);

    [Fact]
    public void Every_three_digit_colour_leaves_all_text_readable_in_both_schemes() => Assert.All(Enumerable.Range(0, 4096), number =>
    {
        var accent = Rgb.Parse($"#{number:x3}");
        Assert.Equal(accent, Palette.Light(accent).Fill);
        AssertReadable(Palette.Light(accent), ink: "#171a26", "#fff", "#f4f5f9");
        AssertReadable(Palette.Dark(accent), ink: "#eceef5", "#181b26", "#0e1017");
    });

    private static void AssertReadable(Palette palette, string ink, params string[] pages)
    {
        (Rgb Text, Rgb Behind)[] pairs =
        [
            (palette.OnFill, palette.Fill), (palette.OnFill, palette.Hover), (palette.Text, palette.Soft), (Rgb.Parse(ink), palette.Soft),
            .. pages.Select(page => (palette.Text, Rgb.Parse(page))),
        ];
        Assert.DoesNotContain(pairs, pair => pair.Text.ContrastWith(pair.Behind) < 4.5);
    }
}
