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
    public async Task Of_two_admins_who_demote_each_other_or_themselves_at_once_one_remains(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        Person[] two = [await Person.AdminAsync(server), await Person.AdminAsync(server)];
        for (var round = 0; round < 8; round++)
        {
            var (shift, arrived, both) = (round % 2, 0, new TaskCompletionSource());
            ApiClient[] consoles = [await two[0].OpenConsoleAsync(), await two[1].OpenConsoleAsync()];
            server.Database.BeforeAccountWrite = () =>
                Interlocked.Increment(ref arrived) >= 2 && both.TrySetResult() ? Task.CompletedTask : both.Task;

            var answers = await Task.WhenAll(consoles.Select((console, i) =>
                console.PatchAsync($"/v1/admin/users/{two[(i + shift) % 2].Id}", new { admin = false })));

            Assert.Equal([200, shift == 0 ? 409 : 401], answers.Select(answer => answer.Status).Order());
            Assert.True(await server.Database.HasAnAdminAsync());
            await Task.WhenAll(two.Select(admin => admin.SetAdminAsync(server.Admin, true)));
        }
    }
}
