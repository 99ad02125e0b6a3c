using System.CommandLine;
using System.Text.Json.Nodes;
using PasskeyServer.Commands;
using PasskeyServer.TestSupport.Released;

namespace PasskeyServer.Tests.Released;

/// <summary>
/// commands.json has each released command with sample values for its arguments and options. They are parsed, never run, so an
/// option may change its type as long as it takes what it took.
/// </summary>
public class ReleasedCommandTests
{
    private readonly Command _root =
        CommandLine.Commands(new CommandContext(new Dictionary<string, string>(), Path.GetTempPath(), TextWriter.Null, TextWriter.Null));

    [Theory]
    [MemberData(nameof(Release.Versions), MemberType = typeof(Release))]
    public void Every_released_command_line_is_still_understood(string version) => Release.AssertKept(Breaks(version));

    [Fact]
    public void A_command_that_is_gone_is_found()
    {
        Find("users")!.Subcommands.Remove(Find("users list")!);

        Assert.Equal(["users list is gone"], Breaks());
    }

    [Theory]
    [InlineData("cert", "--force")]
    [InlineData("users invite", "--ttl")]
    public void An_option_that_is_gone_is_found(string command, string option)
    {
        Replace(command, option, new Option<string>("--other"));

        Assert.Equal([$"{command} {option} is gone"], Breaks());
    }

    [Fact]
    public void An_argument_that_is_gone_is_found()
    {
        Find("backup")!.Arguments.Clear();

        AssertRefused("backup copy.db");
    }

    [Fact]
    public void A_new_required_argument_is_found()
    {
        Find("doctor")!.Add(new Argument<string>("domain"));

        AssertRefused("doctor");
    }

    [Fact]
    public void An_option_that_became_required_is_found()
    {
        Replace("users invite", "--email", new Option<string>("--email") { Required = true });

        AssertRefused("users invite ada");
    }

    [Fact]
    public void An_option_that_takes_less_is_found()
    {
        Replace("import", "--from", new Option<string>("--from").AcceptOnlyFromAmong("csv"));

        AssertRefused("import users.csv --from bitwarden");
    }

    [Fact]
    public void An_option_that_takes_more_or_keeps_its_old_name_as_an_alias_is_no_break()
    {
        Replace("users invite", "--ttl", new Option<string>("--lifetime", "--ttl"));

        Assert.Empty(Breaks());
    }

    private void AssertRefused(string line) =>
        Assert.Contains(Breaks(), found => found.StartsWith($"{line} is refused", StringComparison.Ordinal));

    private void Replace(string command, string name, Option option)
    {
        var options = Find(command)!.Options;
        options.Remove(options.Single(old => old.Name == name));
        options.Add(option);
    }

    private Command? Find(string path) => Words(path).Aggregate<string, Command?>(
        _root, (parent, name) => parent?.Subcommands.FirstOrDefault(command => command.Name == name || command.Aliases.Contains(name)));

    private List<string> Breaks(string version = Release.First)
    {
        var released = Release.Read(version, "commands.json");
        return [.. released["commands"].Members().SelectMany(command => Breaks(command.Name, command.Value, released["everywhere"]!))];
    }

    private IEnumerable<string> Breaks(string path, JsonNode was, JsonNode everywhere)
    {
        if (Find(path) is not { } command)
        {
            return [$"{path} is gone"];
        }

        var lines = was["arguments"].Texts().DefaultIfEmpty("").Select(arguments => $"{path} {arguments}".Trim()).ToList();
        var options = was["options"].Members().Concat(everywhere.Members()).ToLookup(option => Offers(command, option.Name));
        var withOptions =
            from option in options[true]
            from value in option.Value.Texts().DefaultIfEmpty("")
            select $"{lines[0]} {option.Name} {value}".Trim();
        return [.. options[false].Select(option => $"{path} {option.Name} is gone"), .. lines.Concat(withOptions).SelectMany(Refusals)];
    }

    // Parsing alone would not tell: a command with a list of arguments takes an unknown option for one of them.
    private static bool Offers(Command command, string name, bool inherited = false) =>
        command.Options.Any(option => (option.Recursive || !inherited) && (option.Name == name || option.Aliases.Contains(name)))
        || command.Parents.OfType<Command>().Any(parent => Offers(parent, name, inherited: true));

    private IEnumerable<string> Refusals(string line) =>
        _root.Parse(Words(line)).Errors.Select(error => $"{line} is refused: {error.Message}");

    private static string[] Words(string line) => line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
}
