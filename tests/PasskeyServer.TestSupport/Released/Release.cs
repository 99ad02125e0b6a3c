using System.Globalization;
using System.Text.Json.Nodes;

namespace PasskeyServer.TestSupport.Released;

/// <summary>What each release said of itself. These files are never edited.</summary>
internal static class Release
{
    public const string First = "1.0.0";

    private static readonly string s_root = Path.Combine(Repository.Root, "tests", "released");

    public static IEnumerable<string> Numbers =>
        new DirectoryInfo(s_root).GetDirectories().Select(folder => folder.Name).Where(name => char.IsAsciiDigit(name[0]));

    public static Xunit.TheoryData<string> Versions => [.. Numbers];

    public static string PathOf(string version, string name) => Path.Combine(s_root, version, name);

    public static JsonNode Read(string version, string name) => JsonNode.Parse(File.ReadAllText(PathOf(version, name)))!;

    /// <summary>Passes the deliberate breaks of breaks.txt. Lists every other in full, where Assert.Empty would cut them short.</summary>
    public static void AssertKept(IEnumerable<string> breaks)
    {
        var text = string.Join('\n', breaks.Except(File.ReadLines(Path.Combine(s_root, "breaks.txt"))));
        Xunit.Assert.True(text.Length == 0, $"This would break programs that were written for the release:\n{text}");
    }

    /// <summary>A copy with one change, to see what a comparison makes of it.</summary>
    /// <param name="path">Names and indexes, with spaces between. An index past the end appends.</param>
    /// <param name="json">The new value; null removes the old one.</param>
    public static JsonNode With(this JsonNode original, string path, string? json)
    {
        var (copy, steps) = (original.DeepClone(), path.Split(' '));
        var parent = steps[..^1].Aggregate(copy, (node, step) => node is JsonArray ? node[Index(step)]! : node[step]!);
        if (parent is JsonArray items)
        {
            var index = Index(steps[^1]);
            if (index < items.Count)
            {
                items.RemoveAt(index);
            }

            if (json is not null)
            {
                items.Insert(Math.Min(index, items.Count), JsonNode.Parse(json));
            }
        }
        else if (json is null)
        {
            Xunit.Assert.True(parent.AsObject().Remove(steps[^1]), $"There is no {path}.");
        }
        else
        {
            parent[steps[^1]] = JsonNode.Parse(json);
        }

        return copy;
    }

    private static int Index(string step) => int.Parse(step, CultureInfo.InvariantCulture);
}
