using PasskeyServer.TestSupport.Released;

namespace PasskeyServer.Shells.Tests.Released;

/// <summary>A shell written for the release gets what it got then. Objects may gain members, but no effect may be added.</summary>
[Trait("Speed", "Quick")]
public class ReleasedScenarioTests
{
    public static TheoryData<string, string> Names =>
    [
        .. from version in Release.Numbers
           from path in Directory.GetFiles(Release.PathOf(version, "scenarios"))
           select (version, Path.GetFileName(path)),
    ];

    [Theory]
    [MemberData(nameof(Names))]
    public async Task A_released_scenario_replays(string version, string name) =>
        Release.AssertKept(await ReplayAsync(Steps(name, version)));

    // Here the recording is changed, so each row is the mirror image of a change to the core.
    [Theory]
    [InlineData("0 view auth more", "true", "step 1 view.auth.more is gone")]
    [InlineData("0 requests 0 effect method", "\"PUT\"", "step 1 requests[0].effect.method changed from \"PUT\" to \"GET\"")]
    [InlineData("0 requests 1", null, "step 1 requests has 2 items, not 1")]
    [InlineData("0 requests 9", """{"id":3}""", "step 1 requests has 2 items, not 3")]
    [InlineData("0 event type", "\"unknown\"", "step 1 is refused")]
    [InlineData("3 requests 0 effect body", """ "{\"more\":1}" """, "step 4 requests[0].effect.body.more is gone")]
    public async Task A_break_is_found(string path, string? json, string expected) => Assert.Contains(
        await ReplayAsync(Steps("success.jsonl").With(path, json)), found => found.StartsWith(expected, StringComparison.Ordinal));

    [Theory]
    [InlineData("1 view auth serverName", null)]
    [InlineData("3 requests 0 effect body", "\"{}\"")]
    public async Task An_added_member_is_no_break(string path, string? json) =>
        Assert.Empty(await ReplayAsync(Steps("success.jsonl").With(path, json)));

    private static JsonArray Steps(string name, string version = Release.First) =>
        [.. File.ReadLines(Release.PathOf(version, $"scenarios/{name}")).Select(line => JsonNode.Parse(line))];

    /// <summary>The breaks of the first step that has any, since those of later steps only follow from them.</summary>
    private static async Task<List<string>> ReplayAsync(JsonNode steps)
    {
        Assert.NotEmpty(steps.AsArray());
        var bridge = await AnyBridge.OpenAsync(Way.DotNet);
        foreach (var (index, step) in steps.Items().Index())
        {
            var place = $"step {index + 1}";
            var reply = await BridgeTests.TakeAsync(bridge, step);
            List<string> breaks = reply["error"] is { } error
                ? [$"{place} is refused: {error["detail"]}"]
                : [
                    .. Breaks($"{place} requests", step["requests"]!, reply["requests"]),
                    .. Breaks($"{place} view", step["view"]!, await bridge.ViewAsync()),
                ];
            if (breaks.Count > 0)
            {
                return breaks;
            }
        }

        return [];
    }

    private static IEnumerable<string> Breaks(string place, JsonNode was, JsonNode? now) => (Opened(was), Opened(now)) switch
    {
        (_, null) => [$"{place} is gone"],
        (JsonObject before, JsonObject after) =>
            before.Members().SelectMany(old => Breaks($"{place}.{old.Name}", old.Value, after[old.Name])),
        (JsonArray before, JsonArray after) when before.Count != after.Count =>
            [$"{place} has {after.Count} items, not {before.Count}: {after.ToJsonString()}"],
        (JsonArray before, JsonArray after) => before.SelectMany((item, index) => Breaks($"{place}[{index}]", item!, after[index])),
        _ => JsonNode.DeepEquals(was, now) ? [] : [$"{place} changed from {was.ToJsonString()} to {now!.ToJsonString()}"],
    };

    // The body of a request is JSON inside a string, and may gain members too.
    private static JsonNode? Opened(JsonNode? node) =>
        node is JsonValue { Parent: JsonObject } && node.GetPropertyName() == "body" ? JsonNode.Parse(node.ToString()) : node;
}
