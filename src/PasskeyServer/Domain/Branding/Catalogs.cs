using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Variables;

namespace PasskeyServer.Domain.Branding;

/// <summary>The bundled wording with the operator's laid over it, and the choice of a language.</summary>
internal sealed partial class Catalogs
{
    private static readonly ConditionalWeakTable<BrandingSettings, Catalogs> s_made = [];

    private readonly Dictionary<string, Catalog> _byLanguage = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<string> _notices = [];

    private Catalogs(BrandingSettings branding)
    {
        var own = branding.Locales
            .SelectMany(locale => locale.Texts.Where(text => Fits(locale, text.Key, text.Value)).Select(text => (locale.Language, text)))
            .ToLookup(entry => entry.Language, entry => entry.text);
        Languages = [.. BundledTexts.All.Keys.Union(branding.Locales.Select(locale => locale.Language)).Order(StringComparer.Ordinal)];
        foreach (var language in Languages)
        {
            // What de-CH lacks comes from de, and what that lacks, from English.
            Dictionary<string, string> texts = [];
            foreach (var layer in LanguageTags.EverShorter(language).Append(BundledTexts.DefaultLanguage).Distinct().Reverse())
            {
                foreach (var (key, text) in (BundledTexts.All.GetValueOrDefault(layer) ?? []).Concat(own[layer]))
                {
                    texts[key] = text;
                }
            }

            _byLanguage[language] = new Catalog(language, texts);
        }
    }

    public IReadOnlyList<string> Languages { get; }

    public IEnumerable<Catalog> All => _byLanguage.Values;

    /// <summary>Which of the operator's texts were passed over, and why.</summary>
    public IReadOnlyList<string> Notices => _notices;

    public static Catalogs Of(ServerSettings settings) => s_made.GetValue(settings.Branding, branding => new Catalogs(branding));

    /// <param name="uiLocales">Language tags that come before the browser's, as OpenID Connect's <c>ui_locales</c> lists them.</param>
    public Catalog For(HttpRequest request, string? uiLocales = null) => For(uiLocales, request.Headers.AcceptLanguage);

    /// <param name="preferences">Lists of language tags. The first that names a language we have decides; failing all, English.</param>
    public Catalog For(params string?[] preferences) =>
        preferences.SelectMany(LanguageTags.InOrder).Select(Nearest).FirstOrDefault(catalog => catalog is not null)
        ?? _byLanguage[BundledTexts.DefaultLanguage];

    // Failing its own region and none, a reader of pt-PT is better served by pt-BR than by English.
    private Catalog? Nearest(string tag) => LanguageTags.EverShorter(tag)
        .Concat(Languages.Where(language => language.StartsWith($"{tag.Split('-')[0]}-", StringComparison.OrdinalIgnoreCase)))
        .Select(_byLanguage.GetValueOrDefault)
        .FirstOrDefault(catalog => catalog is not null);

    // Only a notice, so that a release which drops a text does not stop a server that has reworded it.
    private bool Fits(BrandLocale locale, string key, string text)
    {
        var english = BundledTexts.All[BundledTexts.DefaultLanguage];
        if (!english.TryGetValue(key, out var original))
        {
            _notices.Add($"{locale.Path}: there is no text '{key}'.{Spelling.DidYouMean(key, english.Keys)}");
            return false;
        }

        if (Braces().Matches(text).Select(match => match.Value).Except(Braces().Matches(original).Select(match => match.Value)).Any())
        {
            _notices.Add($"{locale.Path}: '{key}' is not used, since it has braces that the original lacks: {original}");
            return false;
        }

        return true;
    }

    [GeneratedRegex(@"\{\d\}|[{}]")]
    private static partial Regex Braces();
}
