namespace PasskeyServer.Browser.Tests.Support;

/// <summary>The published server, whose page is trimmed as users get it, with an admin key and somewhere to send mail.</summary>
internal sealed class Site(ServerProcess server, Inbox inbox) : IAsyncDisposable
{
    public string Url => server.Url;

    public ApiClient Api => new(Url);

    public ApiClient Admin => Api.WithBearer(TestServer.AdminKey);

    public static async Task<Site> StartAsync(params (string Name, string Value)[] variables)
    {
        var inbox = await Inbox.StartAsync();
        var server = await ServerProcess.StartNewAsync(
            [("admin_api_key", TestServer.AdminKey), ("rate_limit_per_minute", "0"), .. inbox.Variables, .. variables]);
        return new Site(server, inbox);
    }

    /// <summary>Writes its file, and waits until the running server has found that.</summary>
    public async Task<TestRealm> AddRealmAsync(string name, params (string Name, string Value)[] variables)
    {
        var realm = new TestRealm(name, Url, server.Folder).Write(variables);
        await Eventually.TrueAsync(() => Task.FromResult(server.Log.Contains($"\"Realm\":\"{name}\"")), () => server.Log);
        return realm;
    }

    public async Task<AdminEnrollment> InviteAsync(string username) =>
        (await Admin.PostAsync("/v1/admin/enrollments", new AdminEnrollmentRequest(username))).As<AdminEnrollment>(201);

    /// <summary>
    /// A name with no account, whose made-up passkeys the device is asked for. Some names get only security keys, for which Chromium waits.
    /// </summary>
    public async Task<string> UnknownNameAsync()
    {
        for (var i = 0; ; i++)
        {
            var username = $"newcomer-{i}";
            var challenge = (await Api.PostAsync("/v1/login/challenge", new { username })).As<RequestChallengeResponse>();
            if (challenge.PublicKey.AllowCredentials.All(passkey => passkey.Transports?.Contains("internal") == true))
            {
                return username;
            }
        }
    }

    /// <summary>The admin route of an account.</summary>
    public async Task<string> PathOfAsync(string username) =>
        $"/v1/admin/users/{(await Admin.GetAsync($"/v1/admin/users?search={username}")).As<Page<User>>().Items.Single().Id}";

    /// <summary>The link in the next mail to this address that has one.</summary>
    public async Task<string> LinkSentToAsync(string address)
    {
        while (true)
        {
            if (await inbox.NextAsync() is { Link.Length: > 0 } mail && mail.To == address)
            {
                return mail.Link;
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        await server.DisposeAsync();
        await inbox.DisposeAsync();
    }
}
