namespace PasskeyServer.Browser.Tests.Clients;

/// <summary>Someone with a passkey, an address and one group, in a browser that is signed out.</summary>
internal sealed class Member(Visitor visitor, string id, string username) : IAsyncDisposable
{
    public const string Group = "staff";

    public Visitor Visitor => visitor;

    public IPage Page => visitor.Page;

    public string Id => id;

    public string Username => username;

    public string Email => $"{username}@example.org";

    public static async Task<Member> JoinAsync(Chromium chromium, Provider provider, string username)
    {
        await provider.StartAsync();
        var visitor = await Visitor.ArriveAsync(chromium);

        // With somewhere to go afterwards, the page does not load the account's runtime.
        var onward = $"{provider.Issuer}/health/live";
        await visitor.OpenAsync($"{provider.Issuer}/?return_to={Uri.EscapeDataString(onward)}");
        await visitor.Username.FillAsync(username);
        await visitor.PressAsync("Register");
        await Expect(visitor.Page).ToHaveURLAsync(onward);
        await visitor.Page.Context.ClearCookiesAsync();

        var admin = provider.Admin;
        var user = (await admin.GetAsync($"/v1/admin/users?search={username}")).As<Page<User>>().Items.Single();
        var member = new Member(visitor, user.Id, username);
        (await admin.PatchAsync($"/v1/admin/users/{user.Id}", new { email = member.Email })).Is(200);
        (await admin.PutAsync($"/v1/admin/groups/{Group}/members/{user.Id}")).Is(204);
        return member;
    }

    /// <summary>Uses the passkey on the sign-in page, which must name the app.</summary>
    public Task SignInToAsync(string app, IPage? window = null) => AnswerAsync(window ?? Page, app, "Sign in");

    public Task AllowAsync(string app, IPage? window = null) => AnswerAsync(window ?? Page, app, "Allow");

    public Task SeesAsync(string text) => Expect(Page.Locator("body")).ToContainTextAsync(text);

    public ValueTask DisposeAsync() => visitor.DisposeAsync();

    private static async Task AnswerAsync(IPage window, string app, string answer)
    {
        var button = window.GetByRole(AriaRole.Button, new() { Name = answer, Exact = true });
        await Expect(button).ToBeVisibleAsync();
        await Expect(window.Locator("body")).ToContainTextAsync(app);
        await button.ClickAsync();
    }
}
