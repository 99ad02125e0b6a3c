using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using PasskeyServer.Contracts;
using Xunit;

namespace PasskeyServer.TestSupport;

/// <summary>An app's side of OpenID Connect. Parameters read <c>a=1&amp;b=two words</c>, and an empty one takes a default away.</summary>
internal sealed record TestApp(ApiClient Api, string Id, string? Secret, string RedirectUri)
{
    public const string Callback = "https://app.example.org/callback";
    public const string Verifier = "a-code-verifier-of-at-least-forty-three-characters";

    public static readonly AdminAppRequest Usual = new("Wiki") { RedirectUris = [Callback] };
    public static readonly string Challenge = Bytes.Encode(SHA256.HashData(Encoding.ASCII.GetBytes(Verifier)));

    public static async Task<TestApp> AddAsync(TestServer server, AdminAppRequest? settings = null)
    {
        var app = (await server.Admin.PostAsync("/v1/admin/apps", settings ?? Usual)).As<AdminApp>(201);
        return new TestApp(server.Api, app.Id, app.Secret ?? settings?.Secret, app.RedirectUris is [var first, ..] ? first : "");
    }

    public static Dictionary<string, string> Form(string parameters) => parameters.Split('&', StringSplitOptions.RemoveEmptyEntries)
        .Select(pair => pair.Split('=', 2)).GroupBy(pair => pair[0], pair => pair[1])
        .Where(values => values.Last() != "").ToDictionary(values => values.Key, values => values.Last());

    public static string Query(string parameters) => QueryString.Create(Form(parameters)!).Value!;

    public string Request(string changes = "") => $"client_id={Id}&redirect_uri={RedirectUri}&response_type=code&scope=openid"
        + $"&state=the state&nonce=the nonce&code_challenge={Challenge}&code_challenge_method=S256&{changes}";

    public string AuthorizeUrl(string changes = "") => "/oauth/authorize" + Query(Request(changes));

    /// <summary>Sends the browser to the provider, where it allows the app if it is asked.</summary>
    public async Task<string> CodeAsync(TestBrowser browser, string changes = "")
    {
        var answer = await browser.GetAsync(AuthorizeUrl(changes));
        var sent = TestBrowser.Redirected(answer.Status == 200 ? await browser.PressAsync(answer) : answer);
        Assert.True(sent.ContainsKey("code"), string.Join(' ', sent));
        return sent["code"];
    }

    public async Task<AppTokens> SignInAsync(TestBrowser browser, string changes = "") =>
        new(await RedeemAsync(await CodeAsync(browser, changes)));

    public Task<Answer> RedeemAsync(string code, string changes = "") =>
        PostAsync("token", $"grant_type=authorization_code&code={code}&redirect_uri={RedirectUri}&code_verifier={Verifier}&{changes}");

    public Task<Answer> RefreshAsync(string token, string changes = "") =>
        PostAsync("token", $"grant_type=refresh_token&refresh_token={token}&{changes}");

    public Task<Answer> UserInfoAsync(string token) => Api.WithBearer(token).GetAsync("/oauth/userinfo");

    public async Task<bool> IsActiveAsync(string token) => (bool)(await PostAsync("introspect", $"token={token}")).Is(200).Json["active"]!;

    /// <summary>With its credentials in the form.</summary>
    public Task<Answer> PostAsync(string route, string parameters) =>
        Api.PostAsync($"/oauth/{route}", new FormUrlEncodedContent(Form($"client_id={Id}&client_secret={Secret}&{parameters}")));

    /// <summary>With its credentials in a header, as they are.</summary>
    public TestApp WithBasic() =>
        new(Api.With("Authorization", $"Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes($"{Id}:{Secret}"))}"), "", null, RedirectUri);
}

/// <summary>A successful answer of the token route.</summary>
internal sealed class AppTokens(Answer answer)
{
    public JsonNode Json { get; } = answer.Is(200).Json;

    public string Access => (string)Json["access_token"]!;

    public string Refresh => (string)Json["refresh_token"]!;

    public string Identity => (string)Json["id_token"]!;

    public JsonObject Claims => Part(Identity);

    /// <summary>A JWT's claims, or at 0 its header.</summary>
    public static JsonObject Part(string jwt, int index = 1) =>
        JsonNode.Parse(System.Buffers.Text.Base64Url.DecodeFromChars(jwt.Split('.')[index]))!.AsObject();
}

internal static class OAuthAnswers
{
    /// <summary>Gives the error's description.</summary>
    public static string IsOAuthError(this Answer answer, string error, int status = 400)
    {
        Assert.True(
            answer.Status == status && (string?)answer.Json["error"] == error, $"Expected {error}, got {answer.Status} {answer.Body}");
        return (string)answer.Json["error_description"]!;
    }

    /// <summary>A page's text, with its entities decoded.</summary>
    public static string Page(this Answer answer, int status = 200)
    {
        Assert.Equal("text/html", answer.Is(status).ContentHeaders.ContentType?.MediaType);
        Assert.Null(answer.Header("Location"));
        return System.Net.WebUtility.HtmlDecode(answer.Body);
    }
}
