using System.Text.Json;
using PasskeyServer.Shells.Tests.Generated;

namespace PasskeyServer.Shells.Tests;

/// <summary>One behaviour: every test runs on .NET, on WebAssembly in Node, and in the native library.</summary>
public class BridgeTests
{
    private const string Start = """{"type":"auth","event":{"type":"start","serverUrl":"https://id.example.org"}}""";
    private const string NoAnswer = """{"type":"httpFailed"}""";

    public static TheoryData<Way> Ways => [.. Enum.GetValues<Way>()];

    public static MatrixTheoryData<string, Way> EachScenarioEachWay => new(Scenarios.All.Keys, Enum.GetValues<Way>());

    [Theory]
    [MemberData(nameof(EachScenarioEachWay))]
    public async Task A_recorded_scenario_gives_the_same_requests_and_views(string scenario, Way way) =>
        await ReplayAsync(await AnyBridge.OpenAsync(way), scenario, () => Task.CompletedTask);

    [Theory]
    [MemberData(nameof(Ways))]
    public async Task Refused_calls_between_the_steps_change_nothing(Way way)
    {
        var bridge = await AnyBridge.OpenAsync(way);
        await ReplayAsync(bridge, "success", async () =>
        {
            AssertError("invalidInput", await bridge.ProcessEventAsync("""{"type":"auth","event":{"type":"signOut"}"""));
            AssertError("invalidInput", await bridge.HandleResponseAsync(1, "{"));
            foreach (var id in new[] { 0, -1, 10_000, int.MinValue, int.MaxValue })
            {
                AssertError("unknownId", await bridge.HandleResponseAsync(id, NoAnswer));
            }
        });
    }

    [Theory]
    [MemberData(nameof(Ways))]
    public async Task Input_that_is_no_event_or_output_is_refused(Way way)
    {
        var bridge = await AnyBridge.OpenAsync(way);
        string[] inputs =
        [
            "", " ", "null", "7", "[]", "{}", "\"start\"", "nonsense", $"{Start} {Start}", new string('[', 100_000),
            """{"type":7}""", """{"type":null}""", """{"type":"\ud800"}""", """{"$type":"auth"}""", """{"type":"auth","type":"account"}""",
            """{"type":"auth"}""", """{"type":"auth","event":null}""", """{"type":"auth","event":{}}""",
            """{"type":"auth","event":{"type":"register","username":null}}""",
            """{"type":"auth","event":{"type":"register","username":"\ud800"}}""",
            """{"type":"auth","event":{"type":"start","session":1}}""",
            """{"type":"httpResponse","status":"200"}""", """{"type":"time","now":"soon"}""", """{"type":"passkeyFailed","error":"new"}""",
        ];

        foreach (var input in inputs)
        {
            AssertError("invalidInput", await bridge.ProcessEventAsync(input));
            AssertError("invalidInput", await bridge.HandleResponseAsync(1, input));
        }

        Assert.NotEmpty((await bridge.ProcessEventAsync(Start))["requests"]!.AsArray());
    }

    [Theory]
    [MemberData(nameof(Ways))]
    public async Task An_error_names_the_member_at_fault(Way way)
    {
        var bridge = await AnyBridge.OpenAsync(way);

        var reply = await bridge.ProcessEventAsync("""{"type":"auth","event":{"type":"register"}}""");

        Assert.Contains("missing required properties including: 'username'", (string?)reply["error"]?["detail"]);
    }

    [Theory]
    [MemberData(nameof(Ways))]
    public async Task A_shell_cannot_send_the_internal_events(Way way)
    {
        var bridge = await AnyBridge.OpenAsync(way);
        Type[] families = [typeof(Core.RootEvent), typeof(Core.Auth.AuthEvent), typeof(Core.Account.AccountEvent)];
        var hidden = families[0].Assembly.GetTypes().Where(type => !type.IsVisible && families.Any(type.IsSubclassOf)).ToList();
        Assert.Contains(hidden, type => type.Name == "CredentialVerified");

        foreach (var name in hidden.SelectMany(type => new[] { type.Name, JsonNamingPolicy.CamelCase.ConvertName(type.Name) }))
        {
            var inner = $$"""{"type":"{{name}}"}""";
            foreach (var json in new[] { inner, $$"""{"type":"auth","event":{{inner}}}""", $$"""{"type":"account","event":{{inner}}}""" })
            {
                var reply = await bridge.ProcessEventAsync(json);
                AssertError("invalidInput", reply);
                Assert.Contains("unrecognized type discriminator", (string?)reply["error"]!["detail"]);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Ways))]
    public async Task The_wrong_kind_of_output_leaves_the_request_waiting_and_a_second_answer_is_dropped(Way way)
    {
        var bridge = await AnyBridge.OpenAsync(way);
        var id = (int)(await bridge.ProcessEventAsync(Start))["requests"]![0]!["id"]!;

        AssertError("wrongOutput", await bridge.HandleResponseAsync(id, """{"type":"elapsed"}"""));
        await bridge.HandleResponseAsync(id, NoAnswer);

        Assert.Equal("networkFailed", (string?)(await bridge.ViewAsync())["auth"]?["message"]?["key"]);
        Assert.Empty((await bridge.HandleResponseAsync(id, NoAnswer))["requests"]!.AsArray());
    }

    [Theory]
    [MemberData(nameof(Ways))]
    public async Task Members_may_come_in_any_order_and_unknown_or_null_ones_are_ignored(Way way)
    {
        var bridge = await AnyBridge.OpenAsync(way);

        var reply = await bridge.ProcessEventAsync("""{"event":{"new":1,"prf":null,"serverUrl":"/id","type":"start"},"type":"auth"}""");

        Assert.Equal("/id/v1/info", (string?)reply["requests"]?[0]?["effect"]?["url"]);
    }

    [Theory]
    [MemberData(nameof(Ways))]
    public async Task An_exception_in_the_core_comes_out_as_a_value(Way way)
    {
        var bridge = await AnyBridge.OpenAsync(way);
        var steps = Steps("success");
        var clock = steps.FindIndex(step => (string?)step["output"]?["type"] == "time");
        foreach (var step in steps[..clock])
        {
            await TakeAsync(bridge, step);
        }

        // No token can expire after the last moment that there is.
        var reply = await bridge.HandleResponseAsync((int)steps[clock]["id"]!, """{"type":"time","now":"9999-12-31T23:59:59Z"}""");

        AssertError("coreFailed", reply);
        Assert.NotNull((await bridge.ViewAsync())["auth"]);
    }

    internal static void AssertError(string code, JsonNode reply)
    {
        Assert.True(code == (string?)reply["error"]?["code"], $"Expected {code}, got {reply.ToJsonString()}");
        Assert.Null(reply["requests"]);
    }

    private static List<JsonNode> Steps(string scenario) =>
        [.. File.ReadLines(Tools.InRepository(Scenarios.PathOf(scenario))).Select(line => JsonNode.Parse(line)!)];

    internal static Task<JsonNode> TakeAsync(AnyBridge bridge, JsonNode step) => step["event"] is { } e
        ? bridge.ProcessEventAsync(e.ToJsonString(Recording.Readable))
        : bridge.HandleResponseAsync((int)step["id"]!, step["output"]!.ToJsonString(Recording.Readable));

    private static async Task ReplayAsync(AnyBridge bridge, string scenario, Func<Task> beforeEachStep)
    {
        var steps = Steps(scenario);
        Assert.NotEmpty(steps);
        foreach (var step in steps)
        {
            await beforeEachStep();
            var reply = await TakeAsync(bridge, step);
            Assert.Equal(step["requests"]!.ToJsonString(), (reply["requests"] ?? reply).ToJsonString());
            Assert.Equal(step["view"]!.ToJsonString(), (await bridge.ViewAsync()).ToJsonString());
        }
    }
}
