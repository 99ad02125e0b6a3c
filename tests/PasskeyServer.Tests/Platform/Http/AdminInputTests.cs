using System.Net.Http.Headers;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Platform.Http;

public partial class AdminInputTests
{
    private const string User = "/users/00000000-0000-0000-0000-000000000001";
    private const string Webhook = "/webhooks/00000000-0000-0000-0000-000000000001";

    [Fact]
    public async Task Every_admin_route_refuses_a_member_and_a_query_parameter_that_it_does_not_know()
    {
        var server = await TestServer.SharedAsync();
        var routes = (
            from route in server.Services.GetRequiredService<EndpointDataSource>().Endpoints.OfType<RouteEndpoint>()
            where route.RoutePattern.RawText!.StartsWith("/v1/admin", StringComparison.Ordinal)
            from method in route.Metadata.GetMetadata<HttpMethodMetadata>()!.HttpMethods
            select (new HttpMethod(method), RouteValue().Replace(route.RoutePattern.RawText!.TrimEnd('/'), $"{Guid.NewGuid()}"))).ToList();

        Assert.True(routes.Count > 40);
        foreach (var (method, path) in routes)
        {
            Assert.Contains("'oops'", (await server.Admin.SendAsync(method, path, new { oops = 1 })).IsRefused(400, "invalid_request"));
            Assert.Contains("'oops'", (await server.Admin.SendAsync(method, $"{path}?oops=1", new { })).IsRefused(400, "invalid_request"));
        }
    }

    [Theory]
    [InlineData("PUT", "/apps/a", """{ "name": "A", "group": ["staff"] }""", "'group'.*mean 'groups'")]
    [InlineData("PUT", "/apps/a", """{ "name": "A", "REDIRECT_URIS": [] }""", "'REDIRECT_URIS'.*mean 'redirectUris'")]
    [InlineData("PUT", "/apps/a", """{ "name": "A", "allowedRoles": null }""", "'allowedRoles'.*groups")]
    [InlineData("PUT", "/apps/a", """{ "name": "A", "groups": ["staff"], "groups": [] }""", "'groups'.*twice")]
    [InlineData("PUT", "/apps/a", """{ "name": "A", "groups": ["staff"], "Groups": [] }""", "'Groups'.*twice")]
    [InlineData("PUT", "/apps/a", """{ "name": "A", "secrets": [{ "secret": "mine" }] }""", @"'secrets\[0\].secret'")]
    [InlineData("PUT", "/apps/a", """{ "name": "A", "\ud800": 1 }""", "Unicode")]
    [InlineData("POST", "/apps", """{ "name": "A", "id": "wiki" }""", "'id' is read-only")]
    [InlineData("PATCH", User, """{ "disable": true }""", "'disable'.*mean 'disabled'")]
    [InlineData("PATCH", User, """{ "state": "disabled" }""", "'state' is read-only")]
    [InlineData("PATCH", User, """{ "groups": [] }""", "'groups' is read-only")]
    [InlineData("PATCH", User, """{ "displayName": "A", "groups": [] }""", "'groups' is read-only.*/members/")]
    [InlineData("PATCH", User, """{ "displayName": "A", "State": "disabled" }""", "'State' is read-only.*'disabled'")]
    [InlineData("PATCH", User, """{ "createdAt": null, "passkeyCount": 0 }""", "'passkeyCount' is read-only")]
    [InlineData("PATCH", User, """{ "displayName": "A", "id": "00000000-0000-0000-0000-000000000002" }""", "'id' differs")]
    [InlineData("PUT", "/groups/staff", """{ "name": "crew" }""", "'name' differs")]
    [InlineData("PUT", "/apps/a", """{ "name": "A", "id": "A" }""", "'id' differs")]
    [InlineData("PUT", "/apps/a", """{ "name": "A", "id": 1 }""", "'id' differs")]
    [InlineData("PUT", "/apps/a", """{ "name": "A", "secrets": [] }""", "'secrets' is read-only.*/secrets")]
    [InlineData("PATCH", Webhook, """{ "paused": false, "backlog": 0 }""", "'backlog' is read-only")]
    [InlineData("PATCH", User, """{ "claims": { "role": "a", "role": "b" } }""", "'claims.role'.*twice")]
    [InlineData("POST", $"{User}/reset", """{ "keepMail": true }""", "mean 'keepEmail'")]
    [InlineData("POST", "/enrollments", """{ "username": "a", "expiresAt": "2030-01-01" }""", "'expiresAt'")]
    [InlineData("POST", "/webhooks", """{ "url": "http://127.0.0.1:1/", "paused": true }""", "'paused' is read-only")]
    [InlineData("PATCH", Webhook, """{ "paused": false, "secret": "mine" }""", "'secret'")]
    [InlineData("PATCH", Webhook, """{ "paused": false, "lastFailure": { "causes": "" } }""", "'lastFailure.causes'.*mean 'cause'")]
    [InlineData("POST", "/apps/a/secrets", """{ "secret": "mine" }""", "'secret'.*no body")]
    [InlineData("DELETE", $"{User}/sessions", """["one"]""", "no body")]
    [InlineData("DELETE", $"{User}/sessions?id=1", null, "'id'")]
    [InlineData("GET", "/users?groups=staff", null, "'groups'.*mean 'group'")]
    [InlineData("GET", "/users?external_id=7", null, "mean 'externalId'")]
    [InlineData("GET", "/users?search=a&search=b", null, "'search'.*twice")]
    [InlineData("GET", "/events.csv?user=1", null, "mean 'userId'")]
    [InlineData("GET", $"{User}?userId=1", null, "'userId'")]
    public async Task The_refusal_names_the_mistake_and_what_was_likely_meant(string method, string path, string? body, string pattern)
    {
        var admin = (await TestServer.SharedAsync()).Admin;

        var answer = await admin.SendAsync(new HttpMethod(method), $"/v1/admin{path}", body);

        Assert.Matches(pattern, answer.IsRefused(400, "invalid_request"));
    }

    [Theory]
    [InlineData("utf-8", "\uFEFF")]
    [InlineData("iso-8859-1", "")]
    public async Task The_check_reads_a_body_as_the_route_does_in_any_letter_case_and_encoding(string charset, string start)
    {
        var admin = (await TestServer.SharedAsync()).Admin;
        Task<Answer> PutAsync(string json) => admin.PutAsync(
            $"/v1/admin/groups/g{Guid.NewGuid():N}",
            new ByteArrayContent(Encoding.GetEncoding(charset).GetBytes(start + json))
            {
                Headers = { ContentType = new MediaTypeHeaderValue("application/json", charset) },
            });

        var made = await PutAsync("""{ "Description": "Café", "claims": { "a": 1, "A": 2 } }""");

        Assert.Equal("Café", made.As<Contracts.Group>(201).Description);
        Assert.Contains("'Descripción'", (await PutAsync("""{ "Descripción": "Café" }""")).IsRefused(400, "invalid_request"));
    }

    [Fact]
    public async Task Every_record_that_GET_gives_can_be_written_back_unchanged()
    {
        await using var server = await TestServer.StartAsync();
        var (admin, ada) = (server.Admin, await Person.RegisteredAsync(server.Api));
        (await admin.PutAsync("/v1/admin/groups/staff", new { description = "Staff", claims = new { quota = new { gb = 5 } } })).Is(201);
        (await admin.PutAsync($"/v1/admin/groups/staff/members/{ada.Id}")).Is(204);
        var details = new { email = ada.Username, externalId = "7", claims = new { a = 1 } };
        (await admin.PatchAsync($"/v1/admin/users/{ada.Id}", details)).Is(200);
        (await admin.PutAsync("/v1/admin/groups/bare")).Is(201);
        var (open, limited) = (await TestApp.AddAsync(server), await TestApp.AddAsync(server, TestApp.Usual with { Groups = ["staff"] }));
        var hook = (await admin.PostAsync("/v1/admin/webhooks", new WebhookRequest(server.Url, [EventTypes.UserDeleted])))
            .As<Contracts.Webhook>(201);

        (HttpMethod Method, string Path)[] records =
        [
            (HttpMethod.Put, "groups/staff"), (HttpMethod.Put, "groups/bare"), (HttpMethod.Put, $"apps/{open.Id}"),
            (HttpMethod.Put, $"apps/{limited.Id}"), (HttpMethod.Patch, $"users/{ada.Id}"), (HttpMethod.Patch, $"webhooks/{hook.Id}"),
        ];

        foreach (var (method, path) in records)
        {
            var read = (await admin.GetAsync($"/v1/admin/{path}")).Is(200);
            var written = (await admin.SendAsync(method, $"/v1/admin/{path}", read.Body)).Is(200);
            Assert.True(JsonNode.DeepEquals(read.Json, written.Json), written.Body);
        }

        var copy = await admin.PostAsync("/v1/admin/apps", (await admin.GetAsync($"/v1/admin/apps/{limited.Id}")).Body);
        Assert.Equal(["staff"], copy.As<AdminApp>(201).Groups);
    }

    [Fact]
    public async Task A_body_may_repeat_the_id_or_name_of_its_route_and_have_null_for_a_read_only_member()
    {
        var server = await TestServer.SharedAsync();
        var (admin, id) = (server.Admin, (await Person.RegisteredAsync(server.Api)).Id);

        (await admin.PatchAsync($"/v1/admin/users/{id.ToUpperInvariant()}", $$"""{ "id": "{{id}}", "state": null }""")).Is(200);
        (await admin.PutAsync($"/v1/admin/groups/g{id}", new { name = $"G{id}" })).Is(201);
        (await admin.PutAsync($"/v1/admin/apps/a{id}", new { id = $"a{id}", name = "A", redirectUris = (string[])[server.Url] })).Is(201);
    }

    [Fact]
    public async Task A_DELETE_whose_last_id_is_empty_removes_nothing()
    {
        var server = await TestServer.SharedAsync();
        var ada = await Person.RegisteredAsync(server.Api);

        foreach (var path in (string[])[$"/users/{ada.Id}/passkeys/", $"/users/{ada.Id}/sessions/", $"{Webhook}/secrets/old/"])
        {
            Assert.Contains("slash", (await server.Admin.DeleteAsync($"/v1/admin{path}")).IsRefused(400, "invalid_request"));
        }

        (await ada.Api.DeleteAsync("/v1/me/")).IsRefused(400, "invalid_request");
        (await ada.Api.DeleteAsync("/v1/me/passkeys/")).Is(405);
        (await ada.Api.DeleteAsync("/v1/me/sessions/")).Is(405);
        (await ada.Api.GetAsync("/v1/me/")).Is(200);
        (await server.Admin.DeleteAsync($"/v1/admin/users/{ada.Id}/")).Is(204);
    }

    [Fact]
    public async Task What_says_nothing_is_accepted_and_a_stranger_is_not_told_what_a_route_takes()
    {
        var server = await TestServer.SharedAsync();
        var sessions = $"/v1/admin/users/{(await Person.RegisteredAsync(server.Api)).Id}/sessions";

        foreach (var body in new[] { "", "{}", " \n", "null" })
        {
            (await server.Admin.SendAsync(HttpMethod.Delete, sessions, body)).Is(204);
        }

        (await server.Admin.GetAsync("/v1/admin/settings?limit=200")).Is(200);
        (await server.Admin.GetAsync("/v1/admin/users?STATE=admin&cursor=")).Is(200);
        (await server.Admin.SendAsync(HttpMethod.Delete, sessions, new StringContent("id=1"))).IsRefused(400, "invalid_request");
        (await server.Api.PatchAsync($"/v1/admin{User}?oops=1", new { oops = 1 })).IsRefused(401, "unauthenticated");
    }

    [Fact]
    public async Task A_WebAuthn_credential_and_the_routes_of_users_stay_lenient()
    {
        await using var server = await TestServer.StartAsync();
        var request = await (await Person.AdminAsync(server)).PrepareConsoleLoginAsync();
        var body = System.Text.Json.JsonSerializer.SerializeToNode(request, ContractsJson.Default.LoginVerifyRequest)!;
        body["credential"]!["clientExtensionResults"] = new JsonObject();
        body["credential"]!["response"]!["later"] = 1;

        (await server.Api.With("Origin", server.Url).PostAsync("/v1/admin/session/verify", body.ToJsonString())).Is(200);
        (await server.Api.PostAsync("/v1/login/challenge?oops=1", new { oops = 1 })).Is(200);
    }

    [GeneratedRegex(@"\{[^}]+\}")]
    private static partial Regex RouteValue();
}
