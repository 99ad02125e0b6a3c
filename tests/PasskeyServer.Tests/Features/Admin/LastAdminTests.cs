using PasskeyServer.Storage;
using PasskeyServer.Tests.Features.Login;
using PasskeyServer.Tests.Storage;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Admin;

public class LastAdminTests
{
    [Theory]
    [BothStores]
    public async Task The_console_cannot_shut_out_the_last_admin_who_can_sign_in_and_the_key_can(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var (ada, off) = (await Person.AdminAsync(server), await Person.AdminAsync(server));
        (await server.Admin.PatchAsync($"/v1/admin/users/{off.Id}", new { disabled = true })).Is(200);
        (await server.Admin.PostAsync("/v1/admin/enrollments", new { username = "invited", admin = true })).Is(201);
        var (console, path) = (await ada.OpenConsoleAsync(), $"/v1/admin/users/{ada.Id}");
        var before = await StorageTests.DumpAsync(server.Database);

        Answer[] answers =
        [
            await console.PatchAsync(path, new { admin = false }),
            await console.PatchAsync(path, new { disabled = true }),
            await console.PostAsync($"{path}/reset"),
            await console.DeleteAsync($"{path}/passkeys"),
            await console.DeleteAsync($"{path}/passkeys/{ada.Latest.Passkey.Id}"),
            await console.DeleteAsync(path),
            await console.WithBearer(ada.Latest.AccessToken).DeleteAsync("/v1/me"),
        ];

        Assert.All(answers, answer => answer.IsRefused(409, "last_admin"));
        Assert.Equal(before.Split('\n').Order(), (await StorageTests.DumpAsync(server.Database)).Split('\n').Order());
        foreach (var withdraw in ConsoleSessionTests.Withdrawals)
        {
            var second = await Person.AdminAsync(server);
            Assert.InRange((await withdraw(await second.OpenConsoleAsync(), second)).Status, 200, 204);
        }

        await ada.SetAdminAsync(server.Admin, false);
    }

    [Theory]
    [BothStores]
    public async Task Of_two_admins_who_shut_out_each_other_or_themselves_at_once_one_remains(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var withdrawals = ConsoleSessionTests.Withdrawals.Except([ConsoleSessionTests.SignOutEverywhere]).ToList();
        var rounds = from one in withdrawals
                     from other in withdrawals.SkipWhile(withdrawal => withdrawal != one)
                     from shift in Enumerable.Range(0, 2)
                     select (new[] { one, other }, shift);
        foreach (var (steps, shift) in rounds)
        {
            Person[] two = [await Person.AdminAsync(server), await Person.AdminAsync(server)];
            ApiClient[] consoles = [await two[0].OpenConsoleAsync(), await two[1].OpenConsoleAsync()];
            var (arrived, both) = (0, new TaskCompletionSource());
            server.Database.BeforeAccountWrite = () =>
                Interlocked.Increment(ref arrived) >= 2 && both.TrySetResult() ? Task.CompletedTask : both.Task;

            var answers = await Task.WhenAll(consoles.Select((console, i) => steps[i](console, two[(i + shift) % 2])));

            var refused = Array.IndexOf(answers, Assert.Single(answers, answer => answer.Status >= 300));
            Assert.Equal(shift == 0 ? "last_admin" : "unauthenticated", answers[refused].Code);
            var survivor = two[(refused + shift) % 2];
            await survivor.OpenConsoleAsync();
            await survivor.SetAdminAsync(server.Admin, false);
            Assert.False(await server.Database.HasAnAdminAsync());
        }
    }
}
