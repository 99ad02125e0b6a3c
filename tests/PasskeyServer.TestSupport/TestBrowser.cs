using System.Net;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.WebUtilities;
using PasskeyServer.Contracts;
using Xunit;

namespace PasskeyServer.TestSupport;

/// <summary>A person's browser, as far as HTTP goes: it keeps cookies and sends forms, and follows no redirect by itself.</summary>
/// <param name="origin">Where its pages think that they are.</param>
internal sealed partial class TestBrowser(ApiClient api, Person person, string origin)
{
    public Person Person => person;

    public Dictionary<string, string> Cookies { get; } = [];

    public ApiClient Api => Cookies.Count == 0 ? api : api.With("Cookie", string.Join("; ", Cookies.Select(c => $"{c.Key}={c.Value}")));

    /// <summary>That of a new user, who is signed in.</summary>
    public static async Task<TestBrowser> SignedInAsync(TestServer server, string? origin = null)
    {
        var browser = new TestBrowser(server.Api, new Person(server.Api, origin: origin), origin ?? server.Url);
        (await browser.Person.RegisterAsync()).Is(201);
        await browser.SignInAsync();
        return browser;
    }

    /// <summary>The parameters of the address that an answer redirects to.</summary>
    public static Dictionary<string, string> Redirected(Answer answer)
    {
        Assert.True(answer.Status is 302 or 303, $"Expected a redirect, got {answer.Status} {answer.Body}");
        return QueryHelpers.ParseQuery(answer.Header("Location")!.Split(['?', '#'], 2).ElementAtOrDefault(1))
            .ToDictionary(pair => pair.Key, pair => pair.Value.ToString());
    }

    /// <summary>Where a page's form goes, and its hidden fields.</summary>
    public static (string Action, Dictionary<string, string> Fields) FormOf(Answer page) => (
        WebUtility.HtmlDecode(Assert.Single(FormAction().Matches(page.Is(200).Body)).Groups[1].Value),
        HiddenField().Matches(page.Body)
            .ToDictionary(input => input.Groups[1].Value, input => WebUtility.HtmlDecode(input.Groups[2].Value)));

    /// <summary>Makes a passkey check, as the sign-in page does, which opens a new session.</summary>
    /// <param name="over">The browser whose cookies come along.</param>
    public async Task SignInAsync(TestBrowser? over = null)
    {
        var login = await person.PrepareLoginAsync() with { Session = SessionModes.Cookie };
        Keep(await (over?.Api ?? api).PostAsync("/v1/login/verify", login)).Is(200);
    }

    public async Task<Answer> GetAsync(string url) => Keep(await Api.GetAsync(PathOf(url)));

    public async Task<Answer> PostAsync(string url, Dictionary<string, string> form, string? from = null) =>
        Keep(await Api.With("Origin", from ?? origin).PostAsync(PathOf(url), new FormUrlEncodedContent(form)));

    public Task<Answer> PressAsync(Answer page, string decision = "allow", string? from = null)
    {
        var (action, fields) = FormOf(page);
        return PostAsync(action, new(fields) { ["decision"] = decision }, from);
    }

    [GeneratedRegex("""<form [^>]*action="([^"]*)""")]
    private static partial Regex FormAction();

    [GeneratedRegex("""<input type="hidden" name="([^"]*)" value="([^"]*)""")]
    private static partial Regex HiddenField();

    private string PathOf(string url) => url.StartsWith(origin, StringComparison.Ordinal) ? url[origin.Length..] : url;

    private Answer Keep(Answer answer)
    {
        foreach (var cookie in answer.Headers.TryGetValues("Set-Cookie", out var set) ? set : [])
        {
            var pair = cookie.Split(';')[0].Split('=', 2);
            Cookies[pair[0]] = pair[1];
        }

        return answer;
    }
}
