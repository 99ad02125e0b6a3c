using System.Net.Http.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using System.Web;

namespace PasskeyServer.Browser.Tests.AdminConsole;

public partial class FirstRunTests(Chromium chromium, SharedSite shared)
{
    [Fact]
    public async Task An_operator_with_no_admin_key_gets_from_a_link_to_a_user_in_an_app_and_then_resets_them()
    {
        await shared.StartAsync();
        var callback = $"{shared.SameSite}/callback";
        await using var server = await ServerProcess.StartNewAsync(("rate_limit_per_minute", "0"));
        await using var root = await Visitor.ArriveAsync(chromium);
        await using var ada = await Visitor.ArriveAsync(chromium);

        await BecomeAdminAsync(root, server);
        await MakeGroupAsync(root);
        await ada.EnrolAsync(await InviteAsync(root));
        await ada.SeesAccountOfAsync("ada");
        var (id, secret) = await AddAppAsync(root, callback);

        await ada.Page.Context.ClearCookiesAsync();
        var authorize = $"{server.Url}/oauth/authorize?response_type=code&scope=openid+profile+groups"
            + $"&client_id={id}&redirect_uri={callback}";
        var claims = await SignInToAppAsync(ada, authorize, server.Url, new() { ["client_id"] = id, ["client_secret"] = secret });
        Assert.Equal("ada staff sales", $"{claims["preferred_username"]} {claims["groups"]?[0]} {claims["team"]}");

        await LookThroughUserAsync(root);
        var link = await ResetAsync(root);
        await ada.OpenAsync(authorize);
        await ada.PressAsync("Sign in");
        await ada.SeesAsync("We don’t know that passkey.");
        await ada.ChangeDeviceAsync();
        await ada.EnrolAsync(link);
        await Expect(ada.Button("Allow")).ToBeVisibleAsync();

        await root.FollowAsync("Overview");
        await root.IsAtAsync("Overview");
        await Expect(root.Page.GetByText("Get started")).ToBeHiddenAsync();
        await root.Page.GetByText("Show as a table").ClickAsync();
        await root.InspectAsync("console-overview");
    }

    private static async Task BecomeAdminAsync(Visitor root, ServerProcess server)
    {
        await root.EnrolAsync(Link().Match((await server.RunAsync("users", "invite", "root", "--admin")).EnsureSuccess().Output).Value);
        await root.IsAtAsync("Admin console");
        await root.InspectAsync("console-sign-in");
        await root.SignInToConsoleAsync();
        await root.IsAtAsync("Overview");
        await root.ReadsAsync("Get started");
        await root.InspectAsync("console-first-steps");
    }

    private static async Task MakeGroupAsync(Visitor root)
    {
        await root.PressAsync("New group");
        await root.TypeAsync("Name", "staff");
        await root.TypeAsync("Claims", """{"team": "sales"}""");
        await root.InspectAsync("console-new-group");
        await root.PressAsync("Create group");
        await root.IsAtAsync("staff");
        await root.FollowAsync("Groups");
        await root.IsAtAsync("Groups");
        await root.InspectAsync("console-groups");
    }

    private static async Task<string> InviteAsync(Visitor root)
    {
        await root.FollowAsync("Users");
        await root.PressAsync("Invite a user");
        await root.TypeAsync("Username", "ada");
        await root.Dialog.GetByLabel("staff").CheckAsync();
        await root.InspectAsync("console-invite");
        await root.PressAsync("Create invitation");
        var link = await root.Dialog.Locator(".secret").InnerTextAsync();
        await root.InspectAsync("console-link");
        await root.PressInDialogAsync("Close");
        await root.IsAtAsync("Users");
        await Expect(root.Page.GetByRole(AriaRole.Row, new() { Name = "ada" })).ToContainTextAsync("Invited");
        await root.InspectAsync("console-users");
        return link;
    }

    private static async Task<(string Id, string Secret)> AddAppAsync(Visitor root, string callback)
    {
        await root.FollowAsync("Overview");
        await root.PressAsync("Add an app");
        await root.TypeAsync("Name", "Wiki");
        await root.TypeAsync("Redirect addresses", callback);
        await root.Dialog.GetByLabel("staff").CheckAsync();
        await root.PressInDialogAsync("Add app");
        Task<string> ShownAsync(string fact) => root.Dialog.Locator($"dt:text-is('{fact}') + dd code").InnerTextAsync();
        var app = (await ShownAsync("Client ID"), await ShownAsync("Client secret"));
        await root.InspectAsync("console-first-app");
        await root.PressInDialogAsync("Close");
        return app;
    }

    private static async Task<JsonNode> SignInToAppAsync(Visitor user, string authorize, string issuer, Dictionary<string, string> form)
    {
        await user.OpenAsync(authorize);
        await user.PressAsync("Sign in");
        await user.PressAsync("Allow");
        await user.Page.WaitForURLAsync(url => url.Contains("/callback?code="));

        var back = new Uri(user.Page.Url);
        (form["grant_type"], form["redirect_uri"]) = ("authorization_code", back.GetLeftPart(UriPartial.Path));
        form["code"] = HttpUtility.ParseQueryString(back.Query)["code"]!;
        using var http = new HttpClient();
        using var answer = await http.PostAsync($"{issuer}/oauth/token", new FormUrlEncodedContent(form));
        var token = (string)(await answer.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonNode>())!["access_token"]!;
        return (await new ApiClient(issuer).WithBearer(token).GetAsync("/oauth/userinfo")).Is(200).Json;
    }

    private static async Task LookThroughUserAsync(Visitor root)
    {
        await root.FollowAsync("Groups");
        await root.FollowAsync("staff");
        await root.IsAtAsync("staff");
        await root.InspectAsync("console-group");
        await root.FollowAsync("ada");
        (string Tab, string Text)[] tabs =
        [
            ("Passkeys", "Device-bound"), ("Sessions", "Last used"), ("Apps", "Wiki"), ("Activity", "By root"),
            ("Profile", "no way to recover"),
        ];
        foreach (var (tab, text) in tabs)
        {
            await root.Page.Locator(".tabs").GetByText(tab).ClickAsync();
            await root.ReadsAsync(text);
            await root.InspectAsync($"console-user-{tab.ToLowerInvariant()}");
        }
    }

    private static async Task<string> ResetAsync(Visitor root)
    {
        await root.PressAsync("Reset account");
        await root.InspectAsync("console-reset");
        await root.PressInDialogAsync("Reset account");
        await root.PressInDialogAsync("Create link");
        var link = await root.Dialog.Locator(".secret").InnerTextAsync();
        await root.Page.Keyboard.PressAsync("Escape");
        await Expect(root.Dialog).ToBeHiddenAsync();
        return link;
    }

    [GeneratedRegex(@"http\S+#enroll=\S+")]
    private static partial Regex Link();
}
