using PasskeyServer.Domain.Branding;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Features.Branding;

/// <summary>The style sheet that comes after the bundled ones. With no branding, it is empty.</summary>
internal static class ThemeSheet
{
    public static string Of(BrandingSettings branding, string logoVersion)
    {
        List<string> rules = [];
        if (branding.Accent is { } accent)
        {
            rules.Add(Colors(Palette.Light(accent)));
            rules.Add($"@media (prefers-color-scheme: dark) {{ {Colors(Palette.Dark(accent))} }}");
        }

        if (branding.Logo is not null)
        {
            rules.Add($".brand-mark {{ content: url(\"logo?v={logoVersion}\"); width: auto; border-radius: 0; background: none; }}");
        }

        return string.Join('\n', rules.Append(branding.Css));
    }

    private static string Colors(Palette palette) =>
        $":root {{ --accent: {palette.Fill}; --accent-hover: {palette.Hover}; --on-accent: {palette.OnFill}; "
        + $"--accent-soft: {palette.Soft}; --accent-text: {palette.Text}; }}";
}
