using System.Text.RegularExpressions;
using PasskeyServer.Domain.Branding;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Domain.Branding;

public partial class BundledTextTests
{
    [Theory]
    [InlineData("de")]
    [InlineData("es")]
    [InlineData("ja")]
    public void A_translation_has_the_same_keys_and_placeholders(string language)
    {
        Assert.Equal(Outline(BundledTexts.All["en"]), Outline(BundledTexts.All[language]));
        Assert.DoesNotContain("", BundledTexts.All[language].Values);
    }

    [Fact]
    public void The_host_has_exactly_the_texts_that_it_uses()
    {
        var host = Path.Combine(Repository.Root, "src", "PasskeyServer");
        var source = string.Concat(
            from path in Directory.EnumerateFiles(host, "*", SearchOption.AllDirectories)
            where Path.GetExtension(path) is ".cs" or ".razor"
            where Path.GetRelativePath(host, path).Split(Path.DirectorySeparatorChar)[0] is not ("bin" or "obj")
            select File.ReadAllText(path));
        var keys = BundledTexts.All["en"].Keys;

        // A key may be put together, as in $"scope.{name}".
        Assert.DoesNotContain(keys.Except(BundledTexts.ConsoleKeys), key =>
            !source.Contains($"\"{key}\"") && !source.Contains($"$\"{key[..(key.LastIndexOf('.') + 1)]}{{"));
        Assert.Empty(KeyInSource().Matches(source).Select(match => match.Groups["key"].Value).Except(keys));
    }

    // Every brace counts: a stray one would make string.Format throw.
    private static IEnumerable<string> Outline(Dictionary<string, string> catalog) => catalog
        .Select(entry => $"{entry.Key} {string.Concat(Braces().Matches(entry.Value).Select(match => match.Value).Order())}")
        .Order();

    [GeneratedRegex(@"\{\d\}|[{}]")]
    private static partial Regex Braces();

    [GeneratedRegex("""(?:\b(?:T|Phrase|PageLink)\(|ServerPage\.Message\([^,"]+,\s*)"(?<key>[\w.]+)""")]
    private static partial Regex KeyInSource();
}
