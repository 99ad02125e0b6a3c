using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Unicode;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Branding;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Features.FrontEnd;

/// <summary>All that <c>&lt;passkey-sign-in&gt;</c> needs of the server, in one answer. Its other side is element/setup.ts.</summary>
/// <param name="Colors">CSS variables, by name.</param>
internal sealed record FormSetup(
    string PublicUrl,
    string Registration,
    int MaxNameLength,
    bool OriginListed,
    string Language,
    Dictionary<string, string> Texts,
    Dictionary<string, string> Colors)
{
    /// <summary>Escapes what HTML would read as markup, so the JSON may stand inside a page.</summary>
    public static readonly JsonSerializerOptions Json = new(JsonSerializerOptions.Web)
    {
        Encoder = JavaScriptEncoder.Create(UnicodeRanges.All),
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    private static readonly string[] s_textGroups = ["signIn", "message", "progress", "checkMail"];
    private static readonly string[] s_otherTexts = ["cancel", "email", "recovery.title", "account.signedInAs", "unavailable.open"];

    public static Catalog CatalogFor(HttpRequest request, ServerSettings settings) =>
        Catalogs.Of(settings).For(request, request.Query["ui_locales"]);

    public static FormSetup For(HttpRequest request, ServerSettings settings)
    {
        var catalog = CatalogFor(request, settings);
        var accent = settings.Branding.Accent ?? Palette.BundledAccent;
        var (light, dark) = (Palette.Light(accent), Palette.Dark(accent));
        return new FormSetup(
            settings.WebAuthn.PublicUrl,
            settings.Access.Registration.ToString().ToLowerInvariant(),
            Username.MaxLength,
            OriginListed: request.Headers.Origin is not [{ } origin] || settings.WebAuthn.Origins.Contains(origin),
            catalog.Language,
            catalog.PageTexts.Where(text => IsOfForm(text.Key)).ToDictionary(),
            new()
            {
                ["--server-accent"] = $"light-dark({light.Fill}, {dark.Fill})",
                ["--server-on-accent"] = $"light-dark({light.OnFill}, {dark.OnFill})",
                ["--server-accent-text"] = $"light-dark({light.Text}, {dark.Text})",
            });
    }

    private static bool IsOfForm(string key) => s_textGroups.Contains(key.Split('.')[0]) || s_otherTexts.Contains(key);
}
