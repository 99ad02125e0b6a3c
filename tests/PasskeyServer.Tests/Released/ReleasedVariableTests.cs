using System.Text.Json.Nodes;
using PasskeyServer.TestSupport;
using PasskeyServer.TestSupport.Released;

namespace PasskeyServer.Tests.Released;

public class ReleasedVariableTests
{
    private readonly JsonNode _released = VariablesOf(Release.First);

    [Theory]
    [MemberData(nameof(Release.Versions), MemberType = typeof(Release))]
    public void A_configuration_for_the_release_means_the_same_today(string version) => Release.AssertKept(
        Breaks(VariablesOf(version), JsonNode.Parse(File.ReadAllText(Path.Combine(Repository.Root, "appsettings.json")))!["variables"]!));

    [Theory]
    [InlineData("rp_name", null, "rp_name is gone")]
    [InlineData("session_ttl default", "\"60\"", "session_ttl changed its default")]
    [InlineData("rp_name live", null, "rp_name is no longer live")]
    [InlineData("smtp_url secret", "false", "smtp_url is no longer secret")]
    [InlineData("listen", """{"required":true}""", "listen is newly required")]
    [InlineData("licence", """{"required":true}""", "licence is newly required")]
    public void A_break_is_found(string path, string? json, string expected) =>
        Assert.Contains(expected, Breaks(_released, _released.With(path, json)));

    [Fact]
    public void A_new_variable_with_a_default_is_no_break() =>
        Assert.Empty(Breaks(_released, _released.With("theme", """{"default":""}""")));

    private static JsonNode VariablesOf(string version) => Release.Read(version, "appsettings.json")["variables"]!;

    private static List<string> Breaks(JsonNode released, JsonNode today) =>
    [
        .. released.Members().SelectMany(old => Changes(old.Name, old.Value, today[old.Name])),
        .. today.Members()
            .Where(variable => variable.Value.Says("required") && !released[variable.Name].Says("required"))
            .Select(variable => $"{variable.Name} is newly required"),
    ];

    private static IEnumerable<string> Changes(string name, JsonNode was, JsonNode? now)
    {
        if (now is null)
        {
            return [$"{name} is gone"];
        }

        string[] flags = ["live", "secret"];
        var lost = flags.Where(flag => was.Says(flag) && !now.Says(flag)).Select(flag => $"{name} is no longer {flag}");
        return JsonNode.DeepEquals(was["default"], now["default"]) ? lost : lost.Append($"{name} changed its default");
    }
}
