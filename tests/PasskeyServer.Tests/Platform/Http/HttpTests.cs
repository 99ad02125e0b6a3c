using System.Text;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Platform.Http;

public class HttpTests
{
    [Theory]
    [InlineData("{", "not valid JSON")]
    [InlineData("[]", "The body is null or of the wrong type")]
    [InlineData("null", "missing")]
    [InlineData("", "missing")]
    [InlineData("{}", "lacks 'ceremony', 'credential'")]
    [InlineData("""{"ceremony":5}""", "'ceremony' is null or of the wrong type")]
    [InlineData("""{"ceremony":"\ud800"}""", "'ceremony'")]
    [InlineData("""{"ceremony":"x","credential":null}""", "'credential' is null")]
    [InlineData("""{"ceremony":"x","credential":{"response":{}}}""", "'credential.response' lacks 'clientDataJSON'")]
    public async Task A_malformed_body_is_told_what_is_wrong(string body, string detail)
    {
        var server = await TestServer.SharedAsync();

        Assert.Contains(detail, (await server.Api.PostAsync("/v1/login/verify", body)).IsRefused(400, "invalid_request"));
    }

    [Fact]
    public async Task Deep_JSON_is_refused()
    {
        var server = await TestServer.SharedAsync();

        var answer = await server.Api.PostAsync("/v1/login/challenge", $$"""{"x":{{new string('[', 32)}}{{new string(']', 32)}}}""");

        Assert.Contains("deeper than 32", answer.IsRefused(400, "invalid_request"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_body_may_have_64_KB(bool chunked)
    {
        var server = await TestServer.SharedAsync();
        var api = chunked ? server.Api.With("Transfer-Encoding", "chunked") : server.Api;

        (await api.PostAsync("/v1/login/challenge", "{}".PadRight(chunked ? 65_000 : 65_536))).Is(200);
        (await api.PostAsync("/v1/login/challenge", "{}".PadRight(65_537))).IsRefused(413, "request_too_large");
    }

    [Theory]
    [InlineData("application/json", 200)]
    [InlineData("application/json;charset=\"UTF-8\"", 200)]
    [InlineData("application/json; charset=ISO-8859-1", 200)]
    [InlineData("application/json; charset=nonsense", 415)]
    [InlineData("text/plain", 415)]
    [InlineData("application/x-www-form-urlencoded", 415)]
    [InlineData(";;;", 415)]
    [InlineData(null, 415)]
    public async Task A_body_must_be_JSON(string? type, int status)
    {
        var server = await TestServer.SharedAsync();
        var content = new ByteArrayContent(Encoding.UTF8.GetBytes("{}"));
        if (type is not null)
        {
            content.Headers.TryAddWithoutValidation("Content-Type", type);
        }

        var answer = await server.Api.PostAsync("/v1/login/challenge", content);

        Assert.Equal((status, status == 415 ? "unsupported_media_type" : null), (answer.Status, answer.Code));
    }

    [Fact]
    public async Task A_wrong_route_or_method_gets_a_problem_document()
    {
        var server = await TestServer.SharedAsync();

        (await server.Api.GetAsync("/v1/nothing")).IsRefused(404, "not_found");
        (await server.Api.GetAsync("/v1/login/verify")).IsRefused(405, "method_not_allowed");
    }

    [Theory]
    [InlineData("/")]
    [InlineData("/v1/me")]
    [InlineData("/nothing")]
    [InlineData("/swagger/index.html")]
    public async Task Every_answer_has_the_security_headers(string path)
    {
        var answer = await (await TestServer.SharedAsync()).Api.GetAsync(path);

        var policy = answer.Header("Content-Security-Policy")!;
        Assert.StartsWith("default-src 'none';", policy);
        Assert.EndsWith("frame-ancestors 'none'", policy);
        Assert.DoesNotContain("'unsafe-", policy);
        Assert.Equal(
            ("nosniff", "DENY", null),
            (answer.Header("X-Content-Type-Options"), answer.Header("X-Frame-Options"), answer.Header("Server")));
    }

    [Theory]
    [BothStores]
    public async Task The_health_routes_answer(Store store)
    {
        var server = await TestServer.SharedAsync(store);

        Assert.Equal("ok", (await server.Api.GetAsync("/health/live")).Is(200).Body);
        Assert.Equal("ok", (await server.Api.GetAsync("/health/ready")).Is(200).Body);
    }

    [Fact]
    public async Task The_OpenAPI_document_is_the_one_in_the_docs()
    {
        var served = (await (await TestServer.SharedAsync()).Api.GetAsync("/openapi/v1.json")).Is(200).Body.ReplaceLineEndings("\n") + "\n";
        var snapshot = Path.Combine(Repository.Root, "docs", "openapi.json");
        if (Environment.GetEnvironmentVariable("UPDATE_SNAPSHOTS") == "1")
        {
            await File.WriteAllTextAsync(snapshot, served);
        }

        Assert.True(
            served == await File.ReadAllTextAsync(snapshot),
            "The API has changed. If that is meant, run the tests with UPDATE_SNAPSHOTS=1.");
    }
}
