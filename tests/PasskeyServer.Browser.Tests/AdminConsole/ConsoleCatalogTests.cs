using System.Text.RegularExpressions;
using PasskeyServer.Domain.Branding;

namespace PasskeyServer.Browser.Tests.AdminConsole;

/// <summary>BundledTextTests holds the translations to the English.</summary>
[Trait("Speed", "Quick")]
public partial class ConsoleCatalogTests
{
    private static readonly string[] s_sources =
    [
        .. from project in new[] { "PasskeyServer.AdminConsole", "PasskeyServer.AdminConsole.Web" }
           let folder = Path.Combine(Repository.Root, "src", project)
           from path in Directory.EnumerateFiles(folder, "*", SearchOption.AllDirectories)
           where Path.GetExtension(path) is ".cs" or ".razor" && !path.StartsWith(Path.Combine(folder, "obj"), StringComparison.Ordinal)
           select File.ReadAllText(path),
    ];

    [Fact]
    public void Every_text_that_the_console_names_is_sent_to_it()
    {
        var questions = Found(QuestionKey()).SelectMany(key => new[] { $"{key}.title", $"{key}.lead" });

        Assert.Empty(Found(WholeKey()).Concat(questions).Except(BundledTexts.ConsoleKeys));
    }

    [Fact]
    public void Every_text_of_the_console_is_used()
    {
        var named = Found(WholeKey()).SelectMany(key => new[] { key, $"{key}.title", $"{key}.lead" });
        var families = Found(KeyPrefix()).ToList();

        Assert.DoesNotContain(
            BundledTexts.ConsoleKeys.Except(BundledTexts.PageKeys).Except(named),
            key => !families.Exists(prefix => key.StartsWith(prefix, StringComparison.Ordinal)));
    }

    private static IEnumerable<string> Found(Regex pattern) =>
        s_sources.SelectMany(source => pattern.Matches(source).Select(match => match.Groups["key"].Value));

    [GeneratedRegex("""(\bT\("(?<key>[\w.]+)"|"(?<key>admin\.[\w.]+)")""")]
    private static partial Regex WholeKey();

    [GeneratedRegex("""\$"(?<key>admin\.[\w.]+)\{""")]
    private static partial Regex KeyPrefix();

    [GeneratedRegex("""\bQuestion\b[^;"]*\(\s*"(?<key>admin\.[\w.]+)",""")]
    private static partial Regex QuestionKey();
}
