using System.Text.Json.Nodes;
using PasskeyServer.TestSupport.Released;

namespace PasskeyServer.Tests.Released;

/// <summary>Finds what a client of one OpenAPI document would miss in another.</summary>
internal static class OpenApiComparison
{
    private delegate List<string> SchemaBreaks(string place, JsonNode was, JsonNode? now);

    public static List<string> Breaks(JsonNode was, JsonNode now) =>
    [
        .. from path in was["paths"].Members()
           from method in path.Value.Members()
           let place = $"{method.Name.ToUpperInvariant()} {path.Name}"
           from found in Operation(place, method.Value, now["paths"]![path.Name]?[method.Name])
           select found,
        .. ErrorCodes(was).Except(ErrorCodes(now)).Select(code => $"The error code {code} is gone"),
    ];

    private static IEnumerable<string> Operation(string place, JsonNode was, JsonNode? now) => now is null
        ? [$"{place} is gone"]
        : [
            .. (string?)was["operationId"] == (string?)now["operationId"] ? [] : new[] { $"{place} changed its operationId" },
            .. Credentials(place, was, now),
            .. Parameters(place, ParametersOf(was), ParametersOf(now)),
            .. Body($"{place} body", was["requestBody"]?.Resolved(), now["requestBody"]?.Resolved()),
            .. was["responses"].Members().SelectMany(
                old => Content($"{place} {old.Name}", old.Value, now["responses"]![old.Name], SchemaComparison.OutputBreaks)),
        ];

    private static IEnumerable<string> Credentials(string place, JsonNode was, JsonNode now)
    {
        var ways = WaysIn(now);
        if (!WaysIn(was).All(held => ways.Any(held.IsSupersetOf)))
        {
            yield return $"{place} needs other credentials";
        }

        if (NeedsFreshCheck(now) && !NeedsFreshCheck(was))
        {
            yield return $"{place} newly needs a fresh passkey check";
        }
    }

    // Each is a set of schemes that together let a request in.
    private static List<HashSet<string>> WaysIn(JsonNode operation) =>
    [
        .. (operation["security"] ?? operation.Root["security"]).Items()
            .Select(way => way.Members().Select(scheme => scheme.Name).ToHashSet())
            .DefaultIfEmpty([]),
    ];

    private static bool NeedsFreshCheck(JsonNode operation) =>
        ((string?)operation["description"])?.Contains("reauth_window", StringComparison.Ordinal) == true;

    private static Dictionary<string, JsonNode> ParametersOf(JsonNode operation) =>
        operation["parameters"].Items().Select(JsonParts.Resolved).ToDictionary(parameter => $"{parameter["in"]} {parameter["name"]}");

    private static IEnumerable<string> Parameters(string place, Dictionary<string, JsonNode> was, Dictionary<string, JsonNode> now) =>
    [
        .. was.SelectMany(
            old => SchemaComparison.InputBreaks($"{place} {old.Key}", old.Value["schema"]!, now.GetValueOrDefault(old.Key)?["schema"])),
        .. now.SelectMany(parameter => NewlyRequired($"{place} {parameter.Key}", was.GetValueOrDefault(parameter.Key), parameter.Value)),
    ];

    private static IEnumerable<string> Body(string place, JsonNode? was, JsonNode? now) =>
        [.. NewlyRequired(place, was, now), .. was is null ? [] : Content(place, was, now, SchemaComparison.InputBreaks)];

    private static IEnumerable<string> NewlyRequired(string place, JsonNode? was, JsonNode? now) =>
        now.Says("required") && !was.Says("required") ? [$"{place} is newly required"] : [];

    private static IEnumerable<string> Content(string place, JsonNode was, JsonNode? now, SchemaBreaks compare) => now is null
        ? [$"{place} is gone"]
        : was["content"].Members().SelectMany(old => compare(place, old.Value["schema"]!, now.Resolved()["content"]?[old.Name]?["schema"]));

    // The document lists them at the end of a sentence.
    private static string[] ErrorCodes(JsonNode document)
    {
        var problem = document["paths"]!["/v1/info"]!["get"]!["responses"]!["default"]!["content"]!["application/problem+json"]!["schema"]!;
        return problem.Resolved()["properties"]!["code"]!["description"]!.ToString().Split(": ")[^1].TrimEnd('.').Split(", ");
    }
}
