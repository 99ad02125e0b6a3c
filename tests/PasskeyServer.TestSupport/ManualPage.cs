using System.Text.RegularExpressions;

namespace PasskeyServer.TestSupport;

/// <param name="Heading">The nearest one above it.</param>
/// <param name="Source">The file that a <c>from</c> comment says it is cut from.</param>
internal sealed record CodeBlock(string Heading, string Language, string Code, string? Source);

/// <summary>A Markdown file of the repository, as a reader sees it.</summary>
internal sealed partial class ManualPage
{
    /// <param name="name">From the root, with forward slashes.</param>
    public ManualPage(string name)
    {
        var text = File.ReadAllText(Path.Combine(Repository.Root, name));
        var parts = Part().Matches(text).Select(match => match.Groups).ToList();
        (Name, Prose) = (name, Part().Replace(text, match => match.Groups["heading"].Value));
        foreach (var part in parts)
        {
            if (part["heading"].Success)
            {
                Headings.Add(part["heading"].Value);
                continue;
            }

            var code = Regex.Replace(part["code"].Value, $"(?m)^{part["indent"].Value}", "");
            Blocks.Add(new(Headings.LastOrDefault(""), part["language"].Value, code, part["source"].Success ? part["source"].Value : null));
        }
    }

    public string Name { get; }

    /// <summary>All but the code blocks.</summary>
    public string Prose { get; }

    public List<string> Headings { get; } = [];

    public List<CodeBlock> Blocks { get; } = [];

    public static ManualPage Guide(string name) => new($"docs/guides/{name}.md");

    /// <summary>The page's only block in that language.</summary>
    public string Code(string language) => Blocks.Single(block => block.Language == language).Code;

    /// <summary>The shell blocks under a heading, of which there must be some.</summary>
    public string[] Commands(string heading) =>
        Blocks.Where(block => block.Language == "sh" && block.Heading == heading).Select(block => block.Code).ToArray() is [_, ..] found
            ? found
            : throw new InvalidOperationException($"{Name} has no commands under '{heading}'.");

    [GeneratedRegex(
        @"^#+ (?<heading>[^\n]+)|^(?:<!-- from (?<source>\S+) -->\n)?(?<indent> *)```(?<language>\w*)\n(?<code>.*?)^ *```",
        RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Part();
}
