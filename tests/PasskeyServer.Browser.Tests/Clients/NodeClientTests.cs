using System.Diagnostics;
using System.Text.Json.Nodes;

namespace PasskeyServer.Browser.Tests.Clients;

public class NodeClientTests(Chromium chromium, Provider provider)
{
    private static readonly string[] s_deviceGrants = ["device_code", "refresh_token"];
    private static readonly string[] s_serviceGrants = ["client_credentials"];

    [Fact]
    public async Task Openid_client_signs_in_refreshes_introspects_revokes_and_signs_in_again_by_a_pushed_request()
    {
        var callback = $"http://127.0.0.1:{Machine.FreePort()}/callback";
        var app = await provider.AddAppAsync(new { name = "Board", redirectUris = new[] { callback } });
        await using var ada = await Member.JoinAsync(chromium, provider, "planner");
        using var board = new NodeProgram("web", provider, app, callback);

        await ada.Visitor.OpenAsync((string)(await board.NextAsync())["open"]!);
        await ada.SignInToAsync("Board");
        await ada.AllowAsync("Board");

        var got = await board.NextAsync();
        Assert.All([got["idToken"]!, got["renewed"]!, got["userInfo"]!], claims => Describe(ada, claims));
        Assert.True((bool)got["rotated"]!);
        var introspection = got["introspection"]!;
        Assert.True((bool)introspection["active"]!);
        Assert.Equal((ada.Id, app.Id), (Text(introspection, "sub"), Text(introspection, "client_id")));
        Assert.Equal("""{"refresh":"invalid_grant","userInfo":"invalid_token","active":false}""", (await board.NextAsync()).ToJsonString());

        // It asks for a new check, though there is a session. The consent still stands.
        var pushed = Text(await board.NextAsync(), "open");
        Assert.Contains("request_uri=", pushed);
        await ada.Visitor.OpenAsync(pushed);
        await ada.SignInToAsync("Board");
        Describe(ada, await board.NextAsync());
    }

    [Fact]
    public async Task Openid_client_on_a_device_gets_tokens_once_its_owner_allows_it_in_a_browser()
    {
        var app = await provider.AddAppAsync(new { name = "Television", @public = true, grants = s_deviceGrants, idTokenAlg = "ES256" });
        await using var ada = await Member.JoinAsync(chromium, provider, "viewer");
        using var television = new NodeProgram("device", provider, app);

        var shown = await television.NextAsync();
        await ada.Visitor.OpenAsync(Text(shown, "open"));
        await ada.Visitor.PressAsync("Sign in");
        await ada.SeesAsync(Text(shown, "code"));
        await ada.AllowAsync("Television");

        Describe(ada, await television.NextAsync());
    }

    [Fact]
    public async Task Openid_client_as_a_service_gets_a_token_of_its_own()
    {
        var app = await provider.AddAppAsync(new { name = "Nightly job", grants = s_serviceGrants });
        using var job = new NodeProgram("service", provider, app);

        var introspection = await job.NextAsync();

        Assert.True((bool)introspection["active"]!);
        Assert.Equal($"app:{app.Id}", Text(introspection, "sub"));
    }

    private static string Text(JsonNode json, string name) => (string)json[name]!;

    private static void Describe(Member member, JsonNode claims)
    {
        Assert.Equal((member.Id, member.Username), (Text(claims, "sub"), Text(claims, "preferred_username")));
        Assert.Equal((member.Email, true), (Text(claims, "email"), (bool)claims["email_verified"]!));
        Assert.Equal($"[\"{Member.Group}\"]", claims["groups"]!.ToJsonString());
    }

    /// <summary>One of the programs in Scripts/openid-client.js.</summary>
    private sealed class NodeProgram : IDisposable
    {
        private readonly Process _node;

        public NodeProgram(string name, Provider provider, (string Id, string? Secret) app, string? callback = null)
        {
            NodePackages.FileOf("openid-client", "package.json");
            _node = Process.Start(new ProcessStartInfo("node", [Visitor.ScriptFile("openid-client"), name])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                Environment =
                {
                    ["NODE_EXTRA_CA_CERTS"] = provider.Authority,
                    ["ISSUER"] = provider.Issuer,
                    ["CLIENT_ID"] = app.Id,
                    ["CLIENT_SECRET"] = app.Secret,
                    ["REDIRECT_URI"] = callback,
                },
            })!;
        }

        public async Task<JsonNode> NextAsync() =>
            JsonNode.Parse(await _node.StandardOutput.ReadLineAsync().WaitAsync(TimeSpan.FromMinutes(2))
                ?? throw new InvalidOperationException(await _node.StandardError.ReadToEndAsync()))!;

        public void Dispose()
        {
            _node.Kill();
            _node.Dispose();
        }
    }
}
