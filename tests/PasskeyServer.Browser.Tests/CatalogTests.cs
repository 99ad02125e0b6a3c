using System.Text.Json;
using System.Text.RegularExpressions;
using PasskeyServer.Core;

namespace PasskeyServer.Browser.Tests;

public partial class CatalogTests
{
    private static readonly string s_web = Path.Combine(Repository.Root, "src", "PasskeyServer.Web");

    [Fact]
    public void The_English_catalog_has_exactly_the_keys_that_the_page_uses()
    {
        var used = Sources("*.razor").Concat(Sources("*.cs")).Concat(Sources("*.html"))
            .SelectMany(source => KeyInSource().Matches(source).Select(match => match.Groups["key"].Value))
            .Concat(Enum.GetNames<MessageKey>().Select(name => $"message.{name}"))
            .ToHashSet();

        Assert.Empty(used.Except(Catalog("en").Keys));
        Assert.Empty(Catalog("en").Keys.Except(used));
    }

    private static Dictionary<string, string> Catalog(string language) =>
        JsonSerializer.Deserialize<Dictionary<string, string>>(File.ReadAllText(Path.Combine(s_web, "wwwroot", "locales", $"{language}.json")))!;

    private static IEnumerable<string> Sources(string pattern) => Directory.EnumerateFiles(s_web, pattern, SearchOption.AllDirectories)
        .Where(path => Path.GetRelativePath(s_web, path).Split(Path.DirectorySeparatorChar)[0] is not ("bin" or "obj"))
        .Select(File.ReadAllText);

    [GeneratedRegex("""(?:\bT\(|data-text=)"(?<key>[\w.]+)""")]
    private static partial Regex KeyInSource();
}
