using System.Diagnostics;
using PasskeyServer.Contracts;
using PasskeyServer.ProcessTests.Faults;
using PasskeyServer.TestSupport;

namespace PasskeyServer.ProcessTests.Instances;

[Collection(nameof(Soak))]
public sealed class InstanceTests(Fleet fleet) : IClassFixture<Fleet>
{
    [Fact]
    public async Task Of_three_that_start_at_once_one_migrates_and_all_agree_on_the_keys()
    {
        await fleet.ReadyAsync();

        Assert.Equal(2, fleet.AtFirstStart.Count(instance => instance.Log.Contains("migrations applied: 0", StringComparison.Ordinal)));
        Assert.Single(fleet.AtFirstStart.Select(instance => instance.Keys).Distinct());
        Assert.Equal(2, fleet.AtFirstStart[0].Keys.Split("\"kid\"").Length);
    }

    [Fact]
    public async Task A_ceremony_begun_on_one_finishes_on_another_and_its_session_holds_on_the_third()
    {
        await fleet.ReadyAsync();
        var person = new Person(fleet[0], origin: Fleet.Origin);

        (await fleet[1].PostAsync(Servers.Register, await person.PrepareRegistrationAsync())).Is(201);
        var signIn = (await fleet[2].PostAsync(Servers.Login, await person.PrepareLoginAsync())).As<SignIn>();

        (await fleet[1].WithBearer(signIn.AccessToken).GetAsync("/v1/me")).Is(200);
        (await fleet[0].PostAsync("/v1/session/refresh", new { signIn.RefreshToken })).Is(200);
    }

    [Fact]
    public async Task A_hundred_copies_of_one_request_across_the_instances_succeed_once()
    {
        await fleet.ReadyAsync();
        var rounds = Soak.Choose(1, 20);
        for (var round = 0; round < rounds; round++)
        {
            var person = new Person(fleet[0], origin: Fleet.Origin);
            await SucceedsOnceAsync(Servers.Register, await person.PrepareRegistrationAsync(), 201);
            // While the counter stays at 0, only the record of the spent ceremony stands in the way.
            await SucceedsOnceAsync(Servers.Login, await person.PrepareLoginAsync(change: honest => honest with { SignCount = 0 }), 200);
            await SucceedsOnceAsync(Servers.Login, await person.PrepareLoginAsync(), 200);
        }

        Soak.Report($"{3 * rounds} races of 100 copies: one success each.");
    }

    [Fact]
    public async Task Revocation_on_one_holds_on_all_at_once()
    {
        var person = await fleet.RegisteredAsync();
        var (first, browser) = (person.Latest, (await fleet[0].PostAsync(
            Servers.Login, await person.PrepareLoginAsync() with { Session = SessionModes.Cookie })).Is(200).Cookie);
        await OnEachAsync(async api => (await api.WithBearer(first.AccessToken).GetAsync("/v1/me")).Is(200));

        (await fleet[1].PostAsync("/v1/session/logout", new { first.RefreshToken })).Is(204);

        await OnEachAsync(async api =>
        {
            (await api.WithBearer(first.AccessToken).GetAsync("/v1/me")).IsRefused(401, "unauthenticated");
            (await api.PostAsync("/v1/session/refresh", new { first.RefreshToken })).IsRefused(401, "unauthenticated");
            (await api.With("Cookie", browser).GetAsync("/v1/session/check")).Is(200);
        });

        (await fleet[2].WithBearer(Fleet.AdminKey).PatchAsync($"/v1/admin/users/{person.Id}", new { disabled = true })).Is(200);

        await OnEachAsync(async api =>
        {
            (await api.With("Cookie", browser).GetAsync("/v1/session/check")).Is(401);
            (await api.PostAsync(Servers.Login, await person.PrepareLoginAsync())).IsRefused(403, "account_disabled");
        });
    }

    [Fact]
    public async Task A_rolling_restart_under_load_fails_no_sign_in()
    {
        var (traffic, restarts) = (new Traffic(fleet), Soak.Choose(3, 15));

        await traffic.DuringAsync(async () =>
        {
            for (var i = 0; i < restarts; i++)
            {
                var instance = fleet.Instances[i % fleet.Instances.Count];
                Assert.Equal(0, await instance.StopAsync());
                await instance.StartAsync();
                await traffic.FlowsAsync();
            }
        });

        Soak.Report($"{restarts} restarts in turn: {traffic.SignIns:N0} sign-ins, none failed.");
    }

    [Fact]
    public async Task A_key_rotation_under_load_fails_no_sign_in_and_no_token()
    {
        var (traffic, earlier) = (new Traffic(fleet), await fleet.RegisteredAsync());
        var begunEarlier = await earlier.PrepareLoginAsync();

        await traffic.DuringAsync(async () =>
        {
            // The delay must cover the command's own work, however busy the machine, and the 5 seconds between reads of the keys.
            var clock = Stopwatch.StartNew();
            (await fleet.Instances[0].RunAsync("users", "list")).EnsureSuccess();
            var delay = 7 + (int)(2 * clock.Elapsed.TotalSeconds);
            (await fleet.Instances[0].RunAsync("keys", "rotate", "--delay", $"{delay}")).EnsureSuccess();
            await traffic.UntilAsync(() => traffic.TokensByKey.Count == 2);
        });

        await OnEachAsync(async api => (await api.WithBearer(earlier.Latest.AccessToken).GetAsync("/v1/me")).Is(200));
        (await fleet[1].PostAsync(Servers.Login, begunEarlier)).Is(200);
        Soak.Report($"A key rotation: {traffic.SignIns:N0} sign-ins, none failed.");
    }

    private async Task SucceedsOnceAsync(string path, object request, int success)
    {
        var answers = await Task.WhenAll(Enumerable.Range(0, 100).Select(copy => fleet[copy].PostAsync(path, request)));

        Assert.Single(answers, answer => answer.Status == success);
        Assert.All(answers.Where(answer => answer.Status != success), answer => answer.IsRefused(400, "ceremony_used"));
    }

    private async Task OnEachAsync(Func<ApiClient, Task> check)
    {
        foreach (var instance in fleet.Instances)
        {
            await check(instance.Api());
        }
    }
}
