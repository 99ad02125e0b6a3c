using System.Text.Json;
using System.Text.RegularExpressions;
using PasskeyServer.Core;
using PasskeyServer.Core.Account;
using PasskeyServer.Domain.Branding;

namespace PasskeyServer.Browser.Tests;

[Trait("Speed", "Quick")]
public partial class CatalogTests
{
    private static readonly string s_web = Path.Combine(Repository.Root, "src", "PasskeyServer.Web");
    private static readonly string s_ui = Path.Combine(Repository.Root, "src", "PasskeyServer.Ui");
    private static readonly string s_front = Path.Combine(Repository.Root, "src", "PasskeyServer", "Features", "FrontEnd");
    private static readonly string s_form = Path.Combine(Repository.Root, "src", "js", "src", "element");

    [Fact]
    public void The_English_catalog_has_exactly_the_keys_that_the_page_uses()
    {
        var used = new[] { s_web, s_ui, s_front }.SelectMany(folder => Sources(folder, "*.razor").Concat(Sources(folder, "*.cs")))
            .SelectMany(source => KeyInSource().Matches(source).Select(match => match.Groups["key"].Value))
            .Concat(KeysOfForm())
            .Concat(Enum.GetNames<MessageKey>().Select(name => $"message.{name}"))
            .Concat(Enum.GetNames<AccountSection>().Select(name => $"section.{name}"))
            // The console names the events that belong to no account.
            .Concat(typeof(EventTypes).GetFields().Select(field => $"event.{field.GetValue(null)}")
                .Where(key => !BundledTexts.ConsoleKeys.Contains($"admin.{key}")))
            .ToHashSet();

        used.UnionWith(KeysOfGate());
        used.Remove("admin.title"); // The frame of the console has the console's catalog.
        Assert.Empty(used.Except(Catalog("en").Keys));
        Assert.Empty(Catalog("en").Keys.Except(used));
    }

    [Fact]
    public async Task The_form_is_sent_every_text_that_it_uses()
    {
        var sent = (await (await TestServer.SharedAsync()).Api.GetAsync("/client.json")).Json["texts"]!.AsObject().Select(text => text.Key);

        Assert.Empty(KeysOfForm().Concat(["cancel", "email"]).Except(sent));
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

    private static IEnumerable<string> KeysOfForm() =>
        Sources(s_form, "*.ts").SelectMany(source => KeyInForm().Matches(source).Select(match => match.Groups["key"].Value));

    private static IEnumerable<string> KeysOfGate() => Directory
        .EnumerateFiles(Path.Combine(Repository.Root, "src", "PasskeyServer", "Features", "Gate"), "*.cs")
        .SelectMany(path => File.ReadAllText(path).Split("new Phrase(\"").Skip(1).Select(rest => rest.Split('"')[0]));

    // Every brace counts: a stray one would make string.Format throw.
    private static IEnumerable<string> Outline(Dictionary<string, string> catalog) => catalog
        .Select(entry => $"{entry.Key} {string.Concat(Braces().Matches(entry.Value).Select(match => match.Value).Order())}")
        .Order();

    private static Dictionary<string, string> Catalog(string language) => JsonSerializer.Deserialize<Dictionary<string, string>>(
        File.ReadAllText(Path.Combine(s_web, "wwwroot", "locales", $"{language}.json")))!;

    private static IEnumerable<string> Sources(string folder, string pattern) => Directory
        .EnumerateFiles(folder, pattern, SearchOption.AllDirectories)
        .Where(path => Path.GetRelativePath(folder, path).Split(Path.DirectorySeparatorChar)[0] is not ("bin" or "obj"))
        .Select(File.ReadAllText);

    [GeneratedRegex(@"\{\d\}|[{}]")]
    private static partial Regex Braces();

    [GeneratedRegex("""\bT\("(?<key>[\w.]+)""")]
    private static partial Regex KeyInSource();

    [GeneratedRegex(@"'(?<key>[a-zA-Z]+\.[a-zA-Z]+)'")]
    private static partial Regex KeyInForm();
}
