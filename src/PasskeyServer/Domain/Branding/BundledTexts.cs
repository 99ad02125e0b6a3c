using System.Text.Json;

namespace PasskeyServer.Domain.Branding;

/// <summary>
/// The wording that is built in: the page's catalogs, the console's, and those in the host's <c>Locales</c> folders, which no browser loads.
/// </summary>
internal static class BundledTexts
{
    public const string DefaultLanguage = "en";

    /// <summary>By language, then by key.</summary>
    public static IReadOnlyDictionary<string, Dictionary<string, string>> All { get; } = Read("locales/");

    public static IReadOnlySet<string> PageKeys { get; } = Read("locales/page/")[DefaultLanguage].Keys.ToHashSet();

    public static IReadOnlySet<string> ConsoleKeys { get; } = Read("locales/console/")[DefaultLanguage].Keys.Union(PageKeys).ToHashSet();

    private static Dictionary<string, Dictionary<string, string>> Read(string prefix) => typeof(BundledTexts).Assembly
        .GetManifestResourceNames()
        .Where(name => name.StartsWith(prefix, StringComparison.Ordinal))
        .GroupBy(name => Path.GetFileNameWithoutExtension(name))
        .ToDictionary(language => language.Key, language => language.SelectMany(Entries).ToDictionary());

    private static List<KeyValuePair<string, string>> Entries(string resource)
    {
        using var json = JsonDocument.Parse(typeof(BundledTexts).Assembly.GetManifestResourceStream(resource)!);
        return [.. json.RootElement.EnumerateObject().Select(entry => KeyValuePair.Create(entry.Name, entry.Value.GetString()!))];
    }
}
