using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.ProcessTests.Faults;

/// <summary>All the races run together, so that refused writes share commits and connections with accepted ones.</summary>
[Collection(nameof(Soak))]
public sealed class RaceTests
{
    private const int Copies = 12;
    private const string Refresh = "/v1/session/refresh";

    [Theory]
    [InlineData(Store.Sqlite, false)]
    [InlineData(Store.Postgres, false)]
    [InlineData(Store.Postgres, true)]
    public async Task What_works_once_does_and_what_is_withdrawn_stops_at_once(Store store, bool pooled)
    {
        await using var pooler = pooled ? await PgBouncer.StartAsync(await PostgresServer.CreateDatabaseAsync()) : null;
        await using var server = pooler is null ? await Servers.OnAsync(store) : Servers.On(pooler.Url + Servers.Patient);
        server.Variables["admin_api_key"] = TestServer.AdminKey;
        await server.StartAsync();
        var (api, admin) = (server.Api(), server.Api().WithBearer(TestServer.AdminKey));
        var made = (await admin.PostAsync("/v1/admin/apps", TestApp.Usual)).As<AdminApp>(201);
        var app = new TestApp(api, made.Id, made.Secret, TestApp.Callback);

        var rounds = Soak.Choose(2, 20);
        for (var round = 0; round < rounds; round++)
        {
            await Task.WhenAll(
                OneNameAsync(api),
                OneCeremonyAsync(api),
                OneLinkAsync(api, admin),
                OneRefreshTokenAsync(api),
                OneCodeAsync(app),
                WithdrawalAsync(app, user => admin.DeleteAsync($"{user}/sessions")),
                WithdrawalAsync(app, user => admin.PatchAsync(user, new { disabled = true })),
                WithdrawalAsync(app, admin.DeleteAsync));
        }

        Soak.Report($"{8 * rounds} races on {store}{(pooled ? " behind PgBouncer" : "")}.");
    }

    private static async Task OneNameAsync(ApiClient api)
    {
        var name = new Person(api).Username;
        var requests = await ManyAsync(() => new Person(api, name).PrepareRegistrationAsync());
        SucceedsOnce(await Task.WhenAll(requests.Select(request => api.PostAsync(Servers.Register, request))), "username_taken");
    }

    private static async Task OneCeremonyAsync(ApiClient api)
    {
        var person = new Person(api);
        var registration = await person.PrepareRegistrationAsync();
        SucceedsOnce(await ManyAsync(() => api.PostAsync(Servers.Register, registration)), "ceremony_used");
        var login = await person.PrepareLoginAsync(change: honest => honest with { SignCount = 0 });
        SucceedsOnce(await ManyAsync(() => api.PostAsync(Servers.Login, login)), "ceremony_used");
    }

    private static async Task OneLinkAsync(ApiClient api, ApiClient admin)
    {
        var link = (await admin.PostAsync("/v1/admin/enrollments", new { new Person(api).Username })).As<AdminEnrollment>(201);
        var requests = await ManyAsync(() => new Person(api).PrepareRegistrationAsync(new(EnrollmentToken: link.EnrollmentToken)));
        SucceedsOnce(await Task.WhenAll(requests.Select(request => api.PostAsync(Servers.Register, request))), "enrollment_invalid");
        Assert.Equal(1, (await admin.GetAsync($"/v1/admin/users/{link.User.Id}")).As<User>().PasskeyCount);
    }

    // Copies count as retries, and all get the one successor.
    private static async Task OneRefreshTokenAsync(ApiClient api)
    {
        var first = new { (await Person.RegisteredAsync(api)).Latest.RefreshToken };
        var answers = await ManyAsync(() => api.PostAsync(Refresh, first));
        var second = Assert.Single(answers.Select(answer => answer.As<Tokens>().RefreshToken).Distinct());
        var third = (await api.PostAsync(Refresh, new { refreshToken = second })).As<Tokens>();
        (await api.PostAsync(Refresh, first)).Is(401);
        (await api.PostAsync(Refresh, new { third.RefreshToken })).Is(401);
    }

    // A second use ends the grant.
    private static async Task OneCodeAsync(TestApp app)
    {
        var code = await app.CodeAsync(await SignedInAsync(app.Api));
        var answers = await ManyAsync(() => app.RedeemAsync(code));
        var tokens = new AppTokens(Assert.Single(answers, answer => answer.Status == 200));
        Assert.All(answers.Where(answer => answer.Status != 200), answer => answer.IsOAuthError("invalid_grant"));
        (await app.UserInfoAsync(tokens.Access)).Is(401);
    }

    private static async Task WithdrawalAsync(TestApp app, Func<string, Task<Answer>> withdraw)
    {
        var browser = await SignedInAsync(app.Api);
        var (person, cookie) = (browser.Person, browser.Api);
        var (own, granted) = (person.Latest.RefreshToken, (await app.SignInAsync(browser, "scope=openid offline_access")).Refresh);
        Func<Task<bool>>[] uses =
        [
            async () => Works(await cookie.GetAsync("/v1/session/gate")),
            async () => await app.Api.PostAsync(Refresh, new { refreshToken = own }) is var answer && Works(answer)
                && (own = answer.As<Tokens>().RefreshToken) is not null,
            async () => await app.RefreshAsync(granted) is var answer && Works(answer)
                && (granted = new AppTokens(answer).Refresh) is not null,
            async () => TestBrowser.Redirected(await cookie.GetAsync(app.AuthorizeUrl("prompt=none"))).TryGetValue("code", out var code)
                && Works(await app.RedeemAsync(code)),
            async () => await person.Api.PostAsync("/v1/me/passkeys/challenge") is var answer && Works(answer)
                && answer.As<CreationChallengeResponse>() is var (ceremony, options)
                && Works(await person.Api.PostAsync(
                    "/v1/me/passkeys/verify", new AddPasskeyRequest(ceremony, new Person(app.Api).Authenticator.Create(options)))),
        ];
        Assert.All(await Task.WhenAll(uses.Select(use => use())), Assert.True);

        var withdrawal = withdraw($"/v1/admin/users/{person.Id}");
        await Task.WhenAll(uses.Select(async use =>
        {
            while (!withdrawal.IsCompleted)
            {
                await use();
            }

            Assert.True(Works(await withdrawal));
            Assert.False(await use());
        }));
    }

    private static async Task<TestBrowser> SignedInAsync(ApiClient api)
    {
        var browser = new TestBrowser(api, await Person.RegisteredAsync(api), api.Url);
        await browser.SignInAsync();
        return browser;
    }

    private static bool Works(Answer answer)
    {
        Assert.True(answer.Status < 500, $"{answer.Status} {answer.Body}");
        return answer.Status < 300;
    }

    private static Task<T[]> ManyAsync<T>(Func<Task<T>> each) => Task.WhenAll(Enumerable.Range(0, Copies).Select(_ => each()));

    private static void SucceedsOnce(Answer[] answers, string refusal)
    {
        Assert.Single(answers, Works);
        Assert.All(answers.Where(answer => !Works(answer)), answer => Assert.Equal(refusal, answer.Code));
    }
}
