using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Domain.Branding;

/// <summary>The shades that follow from an accent colour, such that every text stays readable, whichever colour it is.</summary>
/// <param name="Fill">Behind a button's label.</param>
/// <param name="OnFill">That label.</param>
/// <param name="Soft">A tint behind ordinary text.</param>
/// <param name="Text">For links and focus rings, on the page or on the tint.</param>
internal sealed record Palette(Rgb Fill, Rgb Hover, Rgb OnFill, Rgb Soft, Rgb Text)
{
    // WCAG 2's level AA.
    private const double ForText = 4.5;
    private const double ForShapes = 3;

    // These five are in css/base.css too: --accent, and each scheme's --surface and --sunken.
    public static readonly Rgb BundledAccent = Rgb.Parse("#3b4fd8");
    private static readonly (Rgb Surface, Rgb Sunken) s_light = (Rgb.White, Rgb.Parse("#f1f2f7"));
    private static readonly (Rgb Surface, Rgb Sunken) s_dark = (Rgb.Parse("#181b26"), Rgb.Parse("#222634"));

    public static Palette Light(Rgb accent) => Of(accent, s_light, ink: Rgb.Black);

    // A navy button would vanish on the dark page.
    public static Palette Dark(Rgb accent) => Of(StandingOut(accent, Rgb.White, ForShapes, s_dark.Surface), s_dark, ink: Rgb.White);

    private static Palette Of(Rgb fill, (Rgb Surface, Rgb Sunken) page, Rgb ink)
    {
        // Any colour has enough contrast with one of the two.
        var (label, opposite) = fill.ContrastWith(Rgb.White) >= ForText ? (Rgb.White, Rgb.Black) : (Rgb.Black, Rgb.White);
        var soft = page.Surface.Toward(fill, 0.1);
        return new Palette(fill, fill.Toward(opposite, 0.15), label, soft, StandingOut(fill, ink, ForText, page.Sunken, soft));
    }

    private static Rgb StandingOut(Rgb color, Rgb toward, double contrast, params Rgb[] backgrounds) => Enumerable.Range(0, 101)
        .Select(percent => color.Toward(toward, percent / 100.0))
        .First(shade => backgrounds.All(background => shade.ContrastWith(background) >= contrast));
}
