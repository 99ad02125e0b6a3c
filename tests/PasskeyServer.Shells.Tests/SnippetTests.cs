namespace PasskeyServer.Shells.Tests;

[Trait("Speed", "Quick")]
public class SnippetTests
{
    /// <summary>The server's <c>ManualTests</c> compare each with that file.</summary>
    [Theory]
    [InlineData("docs/guides/web-app.md")]
    [InlineData("docs/reference/javascript.md")]
    [InlineData("docs/reference/bridge.md")]
    [InlineData("docs/reference/native.md")]
    [InlineData("docs/guides/webhooks.md")]
    [InlineData("src/js/README.md")]
    public void Each_snippet_names_a_file_that_the_tests_run(string page)
    {
        var snippets = new ManualPage(page).Blocks
            .Where(block => block.Language is "js" or "ts" or "tsx" or "svelte" or "html" or "css" or "csharp" or "c").ToList();

        Assert.NotEmpty(snippets);
        Assert.All(snippets, snippet => Assert.True(snippet.Source is not null, $"Put <!-- from PATH --> above this:\n{snippet.Code}"));
    }
}
