using System.Text.Json.Nodes;

namespace PasskeyServer.TestSupport.Released;

/// <summary>Holds a released JSON Schema against today's by structure: the names of definitions play no part.</summary>
internal sealed class SchemaComparison
{
    private readonly HashSet<(JsonNode, JsonNode)> _seen = [];
    private readonly bool _input;

    private SchemaComparison(bool input) => _input = input;

    /// <summary>For what a released program sends.</summary>
    public static List<string> InputBreaks(string place, JsonNode was, JsonNode? now) =>
        [.. new SchemaComparison(input: true).Breaks(place, was, now)];

    /// <summary>For what a released program reads.</summary>
    public static List<string> OutputBreaks(string place, JsonNode was, JsonNode? now) =>
        [.. new SchemaComparison(input: false).Breaks(place, was, now)];

    private IEnumerable<string> Breaks(string place, JsonNode was, JsonNode? now)
    {
        if (now is null)
        {
            return [$"{place} is gone"];
        }

        (was, now) = (was.Resolved(), now.Resolved());
        return _seen.Add((was, now))
            ? [.. Kind(place, was, now), .. Choices(place, was, now), .. Presence(place, was, now), .. Parts(place, was, now)]
            : [];
    }

    private static IEnumerable<string> Kind(string place, JsonNode was, JsonNode now) =>
        from key in (string[])["type", "format", "const"]
        where !JsonNode.DeepEquals(was[key], now[key])
        select $"{place} changed its {key} from {was[key] ?? "none"} to {now[key] ?? "none"}";

    private IEnumerable<string> Choices(string place, JsonNode was, JsonNode now) => (was["enum"], now["enum"]) switch
    {
        (null, not null) when _input => [$"{place} now takes only listed values"],
        ({ } before, { } after) => before.Texts().Except(after.Texts()).Select(value => $"{place} lost the value {value}"),
        _ => [],
    };

    private IEnumerable<string> Presence(string place, JsonNode was, JsonNode now)
    {
        var (before, after) = (was["required"].Texts(), now["required"].Texts());
        if (_input)
        {
            return after.Except(before).Select(name => $"{place}.{name} is newly required");
        }

        var optional = before.Except(after).Select(name => $"{place}.{name} may now be absent");
        return now.Says("nullable") && !was.Says("nullable") ? optional.Append($"{place} may now be null") : optional;
    }

    private IEnumerable<string> Parts(string place, JsonNode was, JsonNode now) =>
    [
        .. was["properties"].Members().SelectMany(old => Breaks($"{place}.{old.Name}", old.Value, now["properties"]?[old.Name])),
        .. was["oneOf"].Items().SelectMany(
            old => Breaks($"{place}<{Tag(old)}>", old, now["oneOf"].Items().FirstOrDefault(variant => Tag(variant) == Tag(old)))),
        .. was["items"] is { } item ? Breaks($"{place}[]", item, now["items"]) : [],
        .. was["additionalProperties"] is JsonObject value ? Breaks($"{place}.*", value, now["additionalProperties"] as JsonObject) : [],
    ];

    private static string? Tag(JsonNode variant) => (string?)variant.Resolved()["properties"]?["type"]?["const"];
}
