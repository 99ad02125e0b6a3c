using System.Text.Json.Nodes;
using PasskeyServer.TestSupport;
using PasskeyServer.TestSupport.Released;

namespace PasskeyServer.Tests.Released;

public class ReleasedApiTests
{
    private const string Schemas = "components schemas";

    private readonly JsonNode _released = Release.Read(Release.First, "openapi.json");

    [Theory]
    [MemberData(nameof(Release.Versions), MemberType = typeof(Release))]
    public async Task The_server_offers_all_that_the_released_OpenAPI_document_did(string version)
    {
        var served = (await (await TestServer.SharedAsync()).Api.GetAsync("/openapi/v1.json")).Is(200).Body;

        Release.AssertKept(OpenApiComparison.Breaks(Release.Read(version, "openapi.json"), JsonNode.Parse(served)!));
    }

    [Theory]
    [InlineData("paths /v1/me", null, "GET /v1/me is gone")]
    [InlineData("paths /v1/me patch", null, "PATCH /v1/me is gone")]
    [InlineData("paths /v1/me get operationId", "\"other\"", "GET /v1/me changed its operationId")]
    [InlineData("paths /v1/me delete responses 204", null, "DELETE /v1/me 204 is gone")]
    [InlineData("paths /v1/me patch requestBody", null, "PATCH /v1/me body is gone")]
    [InlineData("paths /v1/me patch requestBody content application/json", null, "PATCH /v1/me body is gone")]
    [InlineData("paths /v1/login/challenge post requestBody required", "true", "POST /v1/login/challenge body is newly required")]
    [InlineData("paths /v1/me/events get parameters 0", null, "GET /v1/me/events query cursor is gone")]
    [InlineData("paths /v1/me/events get parameters 0 required", "true", "query cursor is newly required")]
    [InlineData("paths /v1/me/events get parameters 0 schema type", "\"integer\"", "query cursor changed its type")]
    [InlineData("paths /v1/me/events get parameters 9", """{"in":"header","name":"X","required":true}""", "header X is newly required")]
    [InlineData("paths /v1/info get security", """[{"accessToken":[]}]""", "GET /v1/info needs other credentials")]
    [InlineData("paths /v1/me get security", """[{"adminKey":[]}]""", "GET /v1/me needs other credentials")]
    [InlineData("security", """[{"adminKey":[]}]""", "GET /v1/info needs other credentials")]
    [InlineData("paths /v1/me get description", "\"Needs a passkey check within reauth_window.\"", "GET /v1/me newly needs a fresh")]
    [InlineData($"{Schemas} User properties username", null, "POST /v1/login/verify 200.user.username is gone")]
    [InlineData($"{Schemas} User properties username nullable", "true", "GET /v1/me 200.username may now be null")]
    [InlineData($"{Schemas} User properties id format", "\"byte\"", "GET /v1/me 200.id changed its format")]
    [InlineData($"{Schemas} Passkey required", "[]", "GET /v1/me/passkeys 200.items[].id may now be absent")]
    [InlineData($"{Schemas} UpdateMeRequest required", """["username"]""", "PATCH /v1/me body.username is newly required")]
    [InlineData($"{Schemas} UpdateMeRequest properties username enum", """["ada"]""", "body.username now takes only listed values")]
    [InlineData($"{Schemas} Problem properties code description", "\"These: not_found.\"", "The error code last_passkey is gone")]
    public void A_break_is_found(string path, string? json, string expected) => Assert.Contains(
        OpenApiComparison.Breaks(_released, _released.With(path, json)), found => found.Contains(expected, StringComparison.Ordinal));

    [Theory]
    [InlineData("paths /v1/new", """{"get":{}}""")]
    [InlineData("paths /v1/me/events get parameters 9", """{"in":"query","name":"since"}""")]
    [InlineData("paths /v1/me get security 9", """{"adminKey":[]}""")]
    [InlineData("paths /v1/me patch requestBody required", null)]
    [InlineData($"{Schemas} User properties more", """{"type":"string"}""")]
    [InlineData($"{Schemas} User required 99", "\"more\"")]
    [InlineData($"{Schemas} EmailRequest required", null)]
    public void An_addition_or_a_looser_input_is_no_break(string path, string? json) =>
        Assert.Empty(OpenApiComparison.Breaks(_released, _released.With(path, json)));

    [Fact]
    public void Renaming_a_schema_is_no_break()
    {
        var text = _released.With($"{Schemas} Person", _released["components"]!["schemas"]!["User"]!.ToJsonString())
            .With($"{Schemas} User", null).ToJsonString();

        var renamed = JsonNode.Parse(text.Replace("schemas/User\"", "schemas/Person\"", StringComparison.Ordinal))!;

        Assert.Empty(OpenApiComparison.Breaks(_released, renamed));
    }
}
