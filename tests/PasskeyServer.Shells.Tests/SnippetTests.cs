using System.Text.RegularExpressions;

namespace PasskeyServer.Shells.Tests;

[Trait("Speed", "Quick")]
public partial class SnippetTests
{
    [Theory]
    [InlineData("docs/reference/javascript.md")]
    [InlineData("docs/reference/bridge.md")]
    [InlineData("docs/reference/native.md")]
    [InlineData("src/js/README.md")]
    public void Each_snippet_is_part_of_a_file_that_the_tests_run(string page)
    {
        var snippets = Snippet().Matches(File.ReadAllText(Tools.InRepository(page)));

        Assert.NotEmpty(snippets);
        Assert.All(snippets, snippet =>
        {
            Assert.True(snippet.Groups["source"].Success, $"Put <!-- from PATH --> above this snippet:\n{snippet}");
            var source = File.ReadAllText(Tools.InRepository(snippet.Groups["source"].Value));
            Assert.Contains(Flush(snippet.Groups["code"].Value), Flush(source));
        });
    }

    private static string Flush(string code) => string.Join('\n', code.Split('\n', StringSplitOptions.TrimEntries));

    [GeneratedRegex(
        @"(?:<!-- from (?<source>\S+) -->\n)?```(?:js|ts|tsx|svelte|html|css|csharp|c)\n(?<code>.*?)```", RegexOptions.Singleline)]
    private static partial Regex Snippet();
}
