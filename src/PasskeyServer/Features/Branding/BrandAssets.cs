using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using PasskeyServer.Domain.Branding;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Features.Branding;

/// <summary>The files by which a page takes on the operator's looks and wording, made once for each change of the settings.</summary>
internal sealed class BrandAssets
{
    private static readonly ConditionalWeakTable<BrandingSettings, BrandAssets> s_made = [];

    // They are served as JSON and nothing else, so Japanese need not take six bytes a letter.
    private static readonly JsonSerializerOptions s_json = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private BrandAssets(BrandingSettings branding, Catalogs catalogs)
    {
        var favicon = branding.Favicon ?? BundledIcon(Palette.Light(branding.Accent ?? Palette.BundledAccent));
        var logo = branding.Logo ?? favicon;
        Favicon = new Asset(favicon.Content, favicon.MediaType);
        Logo = new Asset(logo.Content, logo.MediaType);
        Theme = new Asset(Encoding.UTF8.GetBytes(ThemeSheet.Of(branding, Logo.Version)), "text/css; charset=utf-8");
        Languages = Json(catalogs.Languages);
        PageTexts = catalogs.All.ToDictionary(catalog => catalog.Language, catalog => Json(catalog.PageTexts.ToDictionary()));
        ConsoleTexts = catalogs.All.ToDictionary(catalog => catalog.Language, catalog => Json(catalog.ConsoleTexts.ToDictionary()));
    }

    public Asset Favicon { get; }

    public Asset Logo { get; }

    public Asset Theme { get; }

    public Asset Languages { get; }

    /// <summary>By language.</summary>
    public IReadOnlyDictionary<string, Asset> PageTexts { get; }

    public IReadOnlyDictionary<string, Asset> ConsoleTexts { get; }

    public static BrandAssets Of(ServerSettings settings) =>
        s_made.GetValue(settings.Branding, branding => new BrandAssets(branding, Catalogs.Of(settings)));

    private static Asset Json<T>(T value) => new(JsonSerializer.SerializeToUtf8Bytes(value, s_json), "application/json; charset=utf-8");

    private static BrandImage BundledIcon(Palette palette) => new(
        Encoding.UTF8.GetBytes($"""
            <svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32">
              <rect width="32" height="32" rx="8" fill="{palette.Fill}"/>
              <g transform="translate(4 4)" fill="none" stroke="{palette.OnFill}" stroke-width="2.2" stroke-linecap="round">
                <circle cx="8" cy="15.5" r="4.5"/><path d="M11.3 12.2 20 3.5M16.5 7l3 3M13.8 9.7l2 2"/>
              </g>
            </svg>
            """),
        BrandImage.Svg);
}
