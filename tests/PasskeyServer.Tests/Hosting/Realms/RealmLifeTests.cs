using System.Runtime.CompilerServices;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using PasskeyServer.Hosting.Realms;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Hosting.Realms;

public sealed class RealmLifeTests
{
    private static readonly (string, string) s_secret = ("secret_key", "a-secret-key-for-a-realm-0123456789abcdef");

    [Fact]
    public async Task A_file_that_is_added_changed_spoiled_and_removed_takes_effect_and_no_data_is_lost()
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, TestRealm.On);
        var watcher = server.Services.GetServices<IHostedService>().OfType<RealmWatcher>().Single();
        void Settle()
        {
            watcher.Look();
            watcher.Look();
        }

        var acme = server.Realm("acme");
        (await acme.Api.GetAsync("/v1/info")).Is(421);
        acme.Write();
        Settle();
        var ada = await acme.RegisterAsync();
        Assert.True(File.Exists(Path.Combine(acme.DataDir, "secret.key")));

        var first = Running(server, "acme");
        acme.Write(("rp_name", "Acme"));
        Settle();
        Assert.Equal("Acme", (string?)(await acme.Api.GetAsync("/v1/info")).Json["rpName"]);
        Assert.Same(first, Running(server, "acme"));

        acme.Write(("access_token_ttl", "77"));
        Settle();
        Assert.Equal(77, (int)(await ada.LogInAsync()).Is(200).Json["expiresIn"]!);

        // As an editor saves.
        File.Delete(acme.File);
        watcher.Look();
        acme.Write(("access_token_ttl", "soon"));
        Settle();
        server.Realms().Refresh();
        Assert.Equal(77, (int)(await ada.LogInAsync()).Is(200).Json["expiresIn"]!);
        Assert.Single(server.Log.Split('\n'), line => line.Contains("Keeping the last good settings. access_token_ttl"));

        var folder = Path.GetDirectoryName(acme.File)!;
        Directory.Move(folder, $"{folder}-away");
        Settle();
        (await ada.LogInAsync()).Is(200);
        Directory.CreateDirectory(folder);
        Settle();
        (await ada.Api.GetAsync("/v1/me")).Is(421);

        acme.Write();
        Settle();
        (await ada.Api.GetAsync("/v1/me")).Is(200);
    }

    [Theory]
    [BothStores]
    public async Task A_removed_realm_finishes_its_requests_and_then_leaves_nothing_behind(Store store)
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, TestRealm.On, ("rate_limit_per_minute", "1000"));
        var url = store == Store.Postgres ? await MigratedDatabases.CopyPostgresAsync() : null;
        var acme = await server.PutRealmAsync("acme", url is null ? [] : [("database_url", $"{url}?timeout=60"), s_secret]);
        var ada = await acme.RegisterAsync();
        (await (await ada.LogInWithCookieAsync()).GetAsync("/")).Is(200);
        (await acme.Api.WithBearer("wrong").GetAsync("/v1/admin/users")).Is(401);
        (await new TestApp(acme.Api, "nobody", "x", "").RefreshAsync("x")).Is(401);
        var (release, parts) = (new TaskCompletionSource(), Watch(server, "acme"));
        var reached = HoldWrites(server, "acme", release.Task);
        var renaming = ada.Api.PatchAsync("/v1/me", new { displayName = "Ada" });
        await reached;

        File.Delete(acme.File);
        server.Realms().Refresh();

        (await acme.Api.GetAsync("/v1/info")).Is(421);
        Assert.False(server.Realms().Retirements.IsCompleted);
        release.SetResult();
        Assert.Equal("Ada", (string?)(await renaming).Is(200).Json["displayName"]);
        await server.Realms().Retirements;
        await Eventually.TrueAsync(
            () =>
            {
                GC.Collect();
                return Task.FromResult(parts.All(part => !part.IsAlive));
            },
            () => $"Still in memory: {string.Join(", ", parts.Select(part => part.Target))}");
        Assert.DoesNotContain(OpenFiles(), file => file.StartsWith(acme.DataDir, StringComparison.Ordinal));
        if (url is not null)
        {
            // PostgreSQL copies a database only while nobody is connected to it.
            await PostgresServer.DropDatabaseAsync(await PostgresServer.CopyDatabaseAsync(url));
            await PostgresServer.DropDatabaseAsync(url);
        }
    }

    [Fact]
    public async Task A_realm_that_is_wrong_or_whose_database_is_down_leaves_the_others_alone_and_recovers()
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, TestRealm.On);
        var wrong = await server.PutRealmAsync("wrong", ("registration", "closed"));
        var down = await server.PutRealmAsync("down", ("database_url", $"postgres://u:hunter2@127.0.0.1:{Machine.FreePort()}/d"), s_secret);
        var damaged = await server.PutRealmAsync("damaged");
        var file = Path.Combine(damaged.DataDir, "passkeys.db");
        var whole = await File.ReadAllBytesAsync(file);
        await File.WriteAllTextAsync(file, new string('x', 5000));

        (await wrong.Api.GetAsync("/v1/info")).IsRefused(421, "unknown_host");
        (await down.Api.GetAsync("/health/ready")).IsRefused(503, "unavailable");
        (await damaged.Api.GetAsync("/v1/info")).IsRefused(503, "unavailable");
        await (await server.PutRealmAsync("well")).RegisterAsync();
        (await server.Api.GetAsync("/health/ready")).Is(200);
        Assert.Matches("""not served. registration \(.* in wrong.env, line 4\).*\[Realm, "wrong"\]""", server.Log);
        Assert.Matches("""could not start.*\[Realm, "down"\]""", server.Log);
        Assert.DoesNotContain("hunter2", server.Log);

        await File.WriteAllBytesAsync(file, whole);
        (await damaged.Api.GetAsync("/v1/info")).Is(503);
        server.Clock.Jump(Realm.Pause);
        (await damaged.Api.GetAsync("/health/ready")).Is(200);
    }

    [Fact]
    public async Task A_flood_uses_up_the_limits_of_its_own_realm_only()
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, TestRealm.On);
        var (busy, calm) = (await server.PutRealmAsync("busy"), await server.PutRealmAsync("calm", ("rate_limit_per_minute", "2")));
        var (ada, release) = (await busy.RegisterAsync(), new TaskCompletionSource());
        var (places, limits) = (RateLimits.MaxRequestsAtWork, Running(server, "busy").Services.GetRequiredService<RequestLimits>());
        var request = new DefaultHttpContext();
        request.SetEndpoint(new(null, new(new AccessRule(Audience.Anyone)), null));
        var held = Task.WhenAll(Enumerable.Range(0, places).Select(_ => limits.EnforceAsync(request, _ => release.Task)));

        (await ada.Api.GetAsync("/v1/me")).IsRefused(503, "unavailable");
        await calm.RegisterAsync();
        (await calm.Api.PostAsync("/v1/login/challenge")).IsRefused(429, "rate_limited");
        release.SetResult();
        await held;
        (await ada.LogInAsync()).Is(200);
    }

    [Fact]
    public async Task After_a_restart_a_realm_with_data_starts_its_jobs_with_no_visitor()
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, TestRealm.On);
        server.Realm("unused").Write();
        await server.PutRealmAsync("used");
        var realms = server.Realms().Table.ByName;
        Assert.Null(realms["used"].Running);

        await Eventually.TrueAsync(
            () =>
            {
                server.Clock.Advance(RealmWaker.Interval);
                return Task.FromResult(realms["used"].Running is not null);
            },
            () => server.Log);

        Assert.Null(realms["unused"].Running);
    }

    [Fact]
    public async Task A_copy_of_another_realms_database_is_refused_by_name()
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, TestRealm.On);
        (await (await server.PutRealmAsync("acme")).Api.GetAsync("/health/ready")).Is(200);
        var copy = server.Realm("copy").Write();
        Directory.CreateDirectory(copy.DataDir);
        Assert.Equal(0, (await server.RunAsync("backup", "--realm", "acme", Path.Combine(copy.DataDir, "passkeys.db"))).ExitCode);
        File.Copy(Path.Combine(server.Realm("acme").DataDir, "secret.key"), Path.Combine(copy.DataDir, "secret.key"));
        server.Realms().Refresh();

        (await copy.Api.GetAsync("/v1/info")).Is(503);

        Assert.Contains("is that of the realm acme, or a copy of it", server.Log);
    }

    [Theory]
    [BothStores]
    public async Task Of_two_realms_that_come_to_one_new_database_under_two_names_at_once_one_is_refused(Store store)
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, TestRealm.On);
        var url = store == Store.Postgres ? $"{await MigratedDatabases.CopyPostgresAsync()}?timeout=60" : null;
        var one = server.Realm("one").Write(url is null ? [] : [("database_url", url), s_secret]);
        var two = server.Realm("two").Write(url is null ? [] : [("database_url", OtherSpelling(url)), s_secret]);
        await MigratedDatabases.CopySqliteToAsync(one.DataDir);
        Directory.CreateSymbolicLink(two.DataDir, one.DataDir);
        server.Realms().Refresh();

        var started = await Task.WhenAll(server.Realms().Table.ByName.Values.Select(realm => realm.ServerAsync()));

        Assert.Single(started.OfType<RealmServer>());
        Assert.Contains("or a copy of it", server.Log);
    }

    [Fact]
    public async Task A_host_passes_from_one_realm_to_another_in_one_step()
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, TestRealm.On);
        var old = await server.PutRealmAsync("old");

        old.Write(("rp_id", "old.test"), ("public_url", "https://old.test"));
        var heir = await server.PutRealmAsync("heir", ("rp_id", old.Host), ("public_url", old.Url));

        Assert.Contains("heir", server.Realms().Table.ByName.Keys);
        (await old.Api.WithBearer(heir.AdminKey).GetAsync("/v1/admin/users")).Is(200);
    }

    [Fact]
    public async Task A_realm_that_is_served_keeps_its_host_against_a_newcomer_and_a_change()
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, TestRealm.On);
        var (zoo, bar) = (await server.PutRealmAsync("zoo"), await server.PutRealmAsync("bar"));

        await server.PutRealmAsync("acme", ("rp_id", zoo.Host), ("public_url", zoo.Url));
        await server.PutRealmAsync("bar", ("rp_id", zoo.Host), ("public_url", zoo.Url));

        (await zoo.Admin.GetAsync("/v1/admin/users")).Is(200);
        (await bar.Admin.GetAsync("/v1/admin/users")).Is(200);
        Assert.Contains("The realms acme and zoo have the same host", server.Log);
    }

    private static string OtherSpelling(string url) =>
        url.Contains("@localhost") ? url.Replace("@localhost", "@127.0.0.1") : url.Replace("@127.0.0.1", "@localhost");

    private static RealmServer Running(TestServer server, string name) => server.Realms().Table.ByName[name].Running!;

    // Not inlined, or the test's own frame would keep the realm alive.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference[] Watch(TestServer server, string name) =>
    [
        new(Running(server, name).Services),
        new(Running(server, name).Services.GetRequiredService<Database>()),
        new(server.Realms().Table.ByName[name].Settings),
    ];

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Task HoldWrites(TestServer server, string name, Task until)
    {
        var reached = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Running(server, name).Services.GetRequiredService<Database>().BeforeAccountWrite = () =>
        {
            reached.SetResult();
            return until;
        };
        return reached.Task;
    }

    private static IEnumerable<string> OpenFiles() =>
        OperatingSystem.IsLinux() ? Directory.GetFiles("/proc/self/fd").Select(link => new FileInfo(link).LinkTarget ?? "") : [];
}
