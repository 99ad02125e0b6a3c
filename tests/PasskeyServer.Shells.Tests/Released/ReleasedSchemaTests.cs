using PasskeyServer.Shells.Tests.Generated;
using PasskeyServer.TestSupport.Released;

namespace PasskeyServer.Shells.Tests.Released;

[Trait("Speed", "Quick")]
public class ReleasedSchemaTests
{
    private readonly JsonNode _released = Release.Read(Release.First, "bridge.schema.json");

    [Theory]
    [MemberData(nameof(Release.Versions), MemberType = typeof(Release))]
    public void The_bridge_takes_and_gives_all_that_the_released_schema_did(string version) =>
        Release.AssertKept(Breaks(BridgeSchema.Export(), Release.Read(version, "bridge.schema.json")));

    [Theory]
    [InlineData("RootIntent oneOf 2", null, "event<openLink> is gone")]
    [InlineData("AuthIntentSignIn required 9", "\"username\"", "event<auth>.event<signIn>.username is newly required")]
    [InlineData("EffectOutputHttpResponse properties status type", "\"string\"", "output<httpResponse>.status changed its type")]
    [InlineData("EffectHttp properties cookies", null, "reply.requests[].effect<http>.cookies is gone")]
    [InlineData("EffectHttp properties headers additionalProperties type", "\"array\"", "effect<http>.headers.* changed its type")]
    [InlineData("BridgeErrorCode enum 0", null, "reply.error.code lost the value invalidInput")]
    [InlineData("RootView required", "[]", "view.auth may now be absent")]
    public void A_break_is_found(string path, string? json, string expected) =>
        Assert.Contains(Breaks(_released.With($"definitions {path}", json)), found => found.Contains(expected, StringComparison.Ordinal));

    [Theory]
    [InlineData("RootIntent oneOf 9", """{"properties":{"type":{"const":"new"}}}""")]
    [InlineData("AuthIntentSignIn properties more", """{"type":"string"}""")]
    [InlineData("AccountSection enum 9", "\"more\"")]
    public void An_addition_is_no_break(string path, string json) => Assert.Empty(Breaks(_released.With($"definitions {path}", json)));

    private List<string> Breaks(JsonNode today, JsonNode? released = null)
    {
        var (was, now) = ((released ?? _released)["anyOf"]!, today["anyOf"]!);
        return
        [
            .. SchemaComparison.InputBreaks("event", was[0]!, now[0]),
            .. SchemaComparison.InputBreaks("output", was[1]!, now[1]),
            .. SchemaComparison.OutputBreaks("reply", was[2]!, now[2]),
            .. SchemaComparison.OutputBreaks("view", was[3]!, now[3]),
        ];
    }
}
