using System.CommandLine;
using System.Text.RegularExpressions;
using PasskeyServer.Commands;
using PasskeyServer.Platform.Settings;
using PasskeyServer.TestSupport;
using PasskeyServer.Variables.Providers;

namespace PasskeyServer.Tests;

/// <summary>What can be checked of every page without running it. The browser tests follow the guides.</summary>
public partial class ManualTests
{
    private const string Index = "docs/README.md";

    private static readonly ManualPage[] s_pages =
    [
        new("README.md"), new("CHANGELOG.md"), new("CONTRIBUTING.md"), new("src/js/README.md"),
        .. Files("docs", "*.md").Select(file => new ManualPage(RelativePath(file))),
    ];

    private static IEnumerable<(string Page, string Line)> ShellLines =>
        from page in s_pages
        from block in page.Blocks
        where block.Language == "sh"
        from line in HereDocument().Replace(block.Code, "").Replace("\\\n", "").Split('\n')
        select (page.Name, line);

    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading_that_exist() => AssertNone(
        from page in s_pages
        from link in LinksOf(page)
        where !Path.Exists(Path.Combine(Repository.Root, link.File))
            || (link.Anchor is not null && !new ManualPage(link.File).Headings.Select(AnchorOf).Contains(link.Anchor))
        select $"{page.Name}: {link.File}#{link.Anchor}");

    [Fact]
    public void Every_page_is_in_the_index() => AssertNone(s_pages.Select(page => page.Name)
        .Where(name => name.StartsWith("docs/", StringComparison.Ordinal) && name != Index)
        .Except(LinksOf(new(Index)).Select(link => link.File)));

    [Fact]
    public void A_snippet_is_part_of_the_file_that_it_names() => AssertNone(
        from page in s_pages
        from block in page.Blocks
        where block.Source is not null && !Flush(File.ReadAllText(Path.Combine(Repository.Root, block.Source))).Contains(Flush(block.Code))
        select $"{page.Name}: {block.Source}");

    [Fact]
    public void Every_command_is_understood()
    {
        var root = CommandLine.Commands(new CommandContext(new Dictionary<string, string>(), "", TextWriter.Null, TextWriter.Null));
        var calls = ShellLines.SelectMany(shell => Call().Matches(shell.Line).Select(call => (shell.Page, call))).ToList();

        Assert.NotEmpty(calls);
        AssertNone(
            from found in calls
            let words = found.call.Groups["word"].Captures.Select(word => word.Value).ToArray()
            from error in root.Parse(words, new ParserConfiguration { ResponseFileTokenReplacer = null }).Errors
            select $"{found.Page}: {found.call}: {error.Message}");
    }

    [Fact]
    public void No_variable_is_shown_so_that_pasting_it_sets_nothing() =>
        AssertNone(ShellLines.Where(shell => BareAssignment().IsMatch(shell.Line)).Select(shell => $"{shell.Page}: {shell.Line}"));

    [Fact]
    public void Every_variable_that_is_set_exists() => AssertNone(s_pages
        .SelectMany(page => page.Blocks.Where(block => block.Language == "sh").SelectMany(block => Key().Matches(block.Code)))
        .Select(key => key.Value)
        .Except(VariableSources.Manifest.Variables.Keys.Select(PrefixedKeyProvider.KeyOf)));

    [Fact]
    public void Troubleshooting_quotes_only_messages_that_exist()
    {
        string[] texts = [.. Files("src", "*.cs").Concat(Files("src", "en.json")).Select(File.ReadAllText)];
        var quotes = Quote().Matches(ManualPage.Guide("troubleshooting").Prose).Select(quote => quote.Value).ToList();

        Assert.NotEmpty(quotes);
        AssertNone(quotes.Where(quote => !texts.Any(text => text.Contains(quote, StringComparison.Ordinal))));
    }

    [Fact]
    public void The_break_in_guide_lists_every_event_that_can_open_a_way_in()
    {
        // These only refuse, end or rename something. A new type goes here or into the guide.
        string[] harmless =
        [
            "user_disabled", "user_deleted", "admin_revoked", "console_signed_out", "sign_in_refused", "counter_regressed",
            "backup_eligibility_changed", "signed_out", "session_revoked", "refresh_token_reused", "passkey_renamed",
            "recovery_codes_revoked", "invitations_revoked", "app_withdrawn", "app_token_revoked", "app_token_reused",
            "device_code_refused", "logout_given_up", "app_deleted", "app_secret_removed",
        ];
        var guide = ManualPage.Guide("break-in").Prose;

        AssertNone(typeof(Contracts.EventTypes).GetFields().Select(field => (string)field.GetRawConstantValue()!).Except(harmless)
            .Where(type => !guide.Contains($"`{type}`", StringComparison.Ordinal)));
    }

    private static void AssertNone(IEnumerable<string> faults) => Assert.True(!faults.Any(), string.Join('\n', faults));

    private static IEnumerable<string> Files(string folder, string pattern) =>
        Directory.EnumerateFiles(Path.Combine(Repository.Root, folder), pattern).Concat(
            Directory.EnumerateDirectories(Path.Combine(Repository.Root, folder))
                .Where(child => Path.GetFileName(child) is not ("bin" or "obj" or "node_modules"))
                .SelectMany(child => Files(child, pattern)));

    private static string RelativePath(string file) => Path.GetRelativePath(Repository.Root, file).Replace('\\', '/');

    private static IEnumerable<(string File, string? Anchor)> LinksOf(ManualPage page) =>
        from link in Link().Matches(page.Prose)
        let parts = link.Groups[1].Value.Split('#')
        let file = parts[0] == "" ? page.Name : RelativePath(Path.Combine(Repository.Root, page.Name, "..", parts[0]))
        select (file, parts.ElementAtOrDefault(1));

    // As GitHub makes them.
    private static string AnchorOf(string heading) =>
        string.Concat(heading.ToLowerInvariant().Replace(' ', '-').Where(c => char.IsLetterOrDigit(c) || c is '-' or '_'));

    private static string Flush(string code) => string.Join('\n', code.Split('\n', StringSplitOptions.TrimEntries));

    [GeneratedRegex(@"\]\((?!https?:)([^)\s]+)\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"<<'?EOF'?\n.*?^EOF$", RegexOptions.Singleline | RegexOptions.Multiline)]
    private static partial Regex HereDocument();

    [GeneratedRegex("""(?<=^|&& |\$\()passkey-server(?: +(?:'(?<word>[^']*)'|"(?<word>[^"]*)"|(?<word>[^\s#&|>)]+)))*""")]
    private static partial Regex Call();

    [GeneratedRegex("""^PASSKEY_VARIABLE_\w+=("[^"]*"|\S*) *(#|$)""")]
    private static partial Regex BareAssignment();

    [GeneratedRegex(@"PASSKEY_VARIABLE_\w+")]
    private static partial Regex Key();

    [GeneratedRegex("""(?<=^\| ")[^"]+""", RegexOptions.Multiline)]
    private static partial Regex Quote();
}
