using System.Text.RegularExpressions;

namespace PasskeyServer.Variables.Providers;

/// <summary>The syntax of a .env file. Nothing is expanded: DotNetEnv would turn the password <c>pa$word</c> into <c>pa</c>.</summary>
internal static partial class DotEnv
{
    /// <summary>Each key's last assignment. No problem quotes its line, which may hold a secret.</summary>
    public static Dictionary<string, (string Value, int Line)> Parse(string text, Action<int, string> report)
    {
        Dictionary<string, (string, int)> entries = new(StringComparer.OrdinalIgnoreCase);
        var lines = text.Split(["\r\n", "\r", "\n"], StringSplitOptions.None);
        for (var index = 0; index < lines.Length; index++)
        {
            var number = index + 1;
            // Files that were joined have a byte-order mark in the middle.
            var line = lines[index].TrimStart('\uFEFF').TrimStart();
            if (line is "" or ['#', ..])
            {
                continue;
            }

            try
            {
                var start = Assignment().Match(line) is { Success: true } match
                    ? match
                    : throw new FormatException("It is not NAME=value. Fix it, or put a # before it.");
                var rest = line[start.Length..];
                var value = rest.TrimStart() is ['"' or '\'', ..] quoted ? ReadQuoted(quoted, lines, ref index) : ReadBare(rest);
                entries[start.Groups["key"].Value] = (value, number);
            }
            catch (FormatException fault)
            {
                report(number, fault.Message);
            }
        }

        return entries;
    }

    private static string ReadBare(string text) => TrailingComment().Replace(text, "").Trim() switch
    {
        ['\u201C' or '\u201E' or '\u2018', .., '\u201D' or '\u201C' or '\u2019'] =>
            throw new FormatException("The value is in typographic quotes. Use straight ones (\" or ')."),
        var value => value,
    };

    // As in a shell: single quotes keep everything, double quotes know \" \\ and \$, and either may span lines.
    private static string ReadQuoted(string first, string[] lines, ref int index)
    {
        var text = string.Join('\n', [first, .. lines.AsSpan(index + 1)]);
        var quoted = Quoted().Match(text);
        if (!quoted.Success)
        {
            throw new FormatException($"The value must end with the {first[0]} that it starts with, and only a comment may follow that.");
        }

        var value = quoted.Groups["value"].Value;
        // A forgotten quote would otherwise swallow every setting up to the next one.
        if (value.Split('\n').Skip(1).Any(line => Assignment().IsMatch(line) && line.Contains("_VARIABLE_", StringComparison.Ordinal)))
        {
            throw new FormatException($"The value runs on into other settings. Add its closing {first[0]}.");
        }

        index += value.Count('\n');
        return first[0] == '"' ? Escape().Replace(value, "$1") : value;
    }

    [GeneratedRegex(@"^((export|set)\s+)?(?<key>[A-Za-z_][A-Za-z0-9_.-]*)\s*=", RegexOptions.IgnoreCase)]
    private static partial Regex Assignment();

    [GeneratedRegex(@"\s#.*")]
    private static partial Regex TrailingComment();

    [GeneratedRegex("""^('(?<value>[^']*)'|"(?<value>(?>[^"\\]|\\[\s\S])*)")[^\S\n]*(#.*)?(\n|$)""")]
    private static partial Regex Quoted();

    [GeneratedRegex("""\\(["\\$])""")]
    private static partial Regex Escape();
}
