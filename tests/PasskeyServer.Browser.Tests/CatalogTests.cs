using System.Text.Json;
using System.Text.RegularExpressions;
using PasskeyServer.Core;
using PasskeyServer.Core.Account;

namespace PasskeyServer.Browser.Tests;

[Trait("Speed", "Quick")]
public partial class CatalogTests
{
    private static readonly string s_web = Path.Combine(Repository.Root, "src", "PasskeyServer.Web");

    [Fact]
    public void The_English_catalog_has_exactly_the_keys_that_the_page_uses()
    {
        var used = Sources("*.razor").Concat(Sources("*.cs")).Concat(Sources("*.html"))
            .SelectMany(source => KeyInSource().Matches(source).Select(match => match.Groups["key"].Value))
            .Concat(Enum.GetNames<MessageKey>().Select(name => $"message.{name}"))
            .Concat(Enum.GetNames<AccountSection>().Select(name => $"section.{name}"))
            .Concat(typeof(EventTypes).GetFields().Select(field => $"event.{field.GetValue(null)}"))
            .Except([$"event.{EventTypes.KeysRotated}", $"event.{EventTypes.KeysReset}"]) // These belong to no account.
            .ToHashSet();

        Assert.Empty(used.Except(Catalog("en").Keys));
        Assert.Empty(Catalog("en").Keys.Except(used));
    }

    [Theory]
    [InlineData("de")]
    [InlineData("es")]
    [InlineData("ja")]
    public void A_translation_has_the_same_keys_and_placeholders(string language)
    {
        Assert.Equal(Outline(Catalog("en")), Outline(Catalog(language)));
        Assert.DoesNotContain("", Catalog(language).Values);
    }

    // Every brace counts: a stray one would make string.Format throw.
    private static IEnumerable<string> Outline(Dictionary<string, string> catalog) => catalog
        .Select(entry => $"{entry.Key} {string.Concat(Braces().Matches(entry.Value).Select(match => match.Value).Order())}")
        .Order();

    private static Dictionary<string, string> Catalog(string language) => JsonSerializer.Deserialize<Dictionary<string, string>>(
        File.ReadAllText(Path.Combine(s_web, "wwwroot", "locales", $"{language}.json")))!;

    private static IEnumerable<string> Sources(string pattern) => Directory.EnumerateFiles(s_web, pattern, SearchOption.AllDirectories)
        .Where(path => Path.GetRelativePath(s_web, path).Split(Path.DirectorySeparatorChar)[0] is not ("bin" or "obj"))
        .Select(File.ReadAllText);

    [GeneratedRegex(@"\{\d\}|[{}]")]
    private static partial Regex Braces();

    [GeneratedRegex("""(?:\bT\(|data-text=)"(?<key>[\w.]+)""")]
    private static partial Regex KeyInSource();
}
