using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Strays;

public class StrayRequestTests
{
    private const string Token = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";

    [Theory]
    [InlineData("/%23enroll=TOKEN", "/#enroll=TOKEN")]
    [InlineData("/%23verify-email%3DTOKEN", "/#verify-email=TOKEN")]
    [InlineData("/%2523enroll%253DTOKEN%2526mediation%253Dconditional", "/#enroll=TOKEN&mediation=conditional")]
    [InlineData("/%23enroll=TOKEN?utm_source=mail", "/#enroll=TOKEN")]
    [InlineData("/%23enroll=TOKEN&utm_source=mail.", "/#enroll=TOKEN")]
    [InlineData("/?utm_source=mail%23enroll=TOKEN", "/#enroll=TOKEN")]
    [InlineData("/%3Futm_source=mail%23enroll=TOKEN).", "/#enroll=TOKEN")]
    [InlineData("//other.example/%23enroll=TOKEN", "/#enroll=TOKEN")]
    [InlineData("/%5Cother.example/%23enroll=TOKEN%0D%0ALocation:%20//other.example", "/#enroll=TOKEN")]
    public async Task A_link_whose_fragment_was_escaped_leads_to_the_page_and_nowhere_else(string rewritten, string mended)
    {
        var answer = await (await TestServer.SharedAsync()).Api.GetAsync(rewritten.Replace("TOKEN", Token));

        Assert.Equal(mended.Replace("TOKEN", Token), answer.Is(302).Header("Location"));
        Assert.Equal(("no-store", "no-referrer"), (answer.Header("Cache-Control"), answer.Header("Referrer-Policy")));
    }

    [Fact]
    public async Task A_rewritten_links_token_is_not_spent_and_reaches_no_log()
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, ("log_level", "verbose"));
        var invited = (await server.Admin.PostAsync("/v1/admin/enrollments", new { username = "ada" })).As<AdminEnrollment>(201);
        var token = invited.EnrollmentToken;

        (await server.Api.GetAsync($"/%23enroll={token}")).Is(302);
        var cut = (await server.Api.GetAsync($"/%23enroll={token[..^1]}")).Is(404);
        await server.LoggedAsync("404");

        Assert.DoesNotContain(token[..^1], server.Log + cut.Body);
        Assert.Equal("strict-origin", cut.Header("Referrer-Policy"));
        (await new Person(server.Api).RegisterAsync(new(EnrollmentToken: token))).Is(201);
    }

    [Theory]
    [InlineData("GET", "/login", "text/html,application/xhtml+xml,*/*;q=0.8", "text/html")]
    [InlineData("GET", "/some/where.php", "*/*", "text/html")]
    [InlineData("HEAD", "/login", "*/*", "text/html")]
    [InlineData("GET", "/login", "application/json", "application/problem+json")]
    [InlineData("POST", "/login", "*/*", "application/problem+json")]
    [InlineData("GET", "/v1/nothing", "text/html", "application/problem+json")]
    [InlineData("GET", "/.well-known/nothing", "text/html", "application/problem+json")]
    public async Task An_unknown_address_gives_a_person_a_page_and_a_program_JSON(string method, string path, string accept, string type)
    {
        var answer = await (await TestServer.SharedAsync()).Api.With("Accept", accept).SendAsync(new HttpMethod(method), path);

        Assert.Equal(type, answer.Is(404).ContentHeaders.ContentType?.MediaType);
    }
}
