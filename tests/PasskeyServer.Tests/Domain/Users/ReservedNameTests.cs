using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Domain.Users;

public class ReservedNameTests
{
    private const string Challenge = "/v1/register/challenge";

    [Theory]
    [BothStores]
    public async Task An_erased_or_changed_name_is_only_an_admins_to_give_out(Store store)
    {
        await using var server = await TestServer.StartAsync(store, ("editable_names", "all"));
        var eve = await Person.RegisteredAsync(server.Api);
        Func<Person, Task>[] ways =
        [
            async holder => (await holder.Api.DeleteAsync("/v1/me")).Is(204),
            async holder => (await holder.Api.PatchAsync("/v1/me", new { username = holder.Id })).Is(200),
            async holder => (await server.Admin.PatchAsync($"/v1/admin/users/{holder.Id}", new { username = holder.Id })).Is(200),
            async holder => Assert.Equal(0, (await server.RunAsync("users", "delete", holder.Id)).ExitCode),
            async holder => Assert.Equal(0, (await server.RunAsync("users", "set", holder.Id, "--username", holder.Id)).ExitCode),
        ];
        foreach (var (index, giveUp) in ways.Index())
        {
            var (name, respelled) = ($"ada{index}@mühle.example", $"ADA{index}@xn--mhle-0ra.example");
            var begun = await new Person(server.Api, name).PrepareRegistrationAsync();
            await giveUp(await Person.RegisteredAsync(server.Api, name));

            (await server.Api.PostAsync(Challenge, new { username = respelled })).IsRefused(409, ErrorCodes.UsernameTaken);
            (await server.Api.PostAsync("/v1/register/verify", begun)).IsRefused(409, ErrorCodes.UsernameTaken);
            (await eve.Api.PatchAsync("/v1/me", new { username = name })).IsRefused(409, ErrorCodes.UsernameTaken);
            var invited = (await server.Admin.PostAsync("/v1/admin/enrollments", new { username = name })).As<AdminEnrollment>(201);
            (await new Person(server.Api).RegisterAsync(new(EnrollmentToken: invited.EnrollmentToken))).Is(201);
        }
    }

    [Fact]
    public async Task Whoever_proves_a_reserved_address_cannot_choose_another_name_and_is_sent_to_an_administrator()
    {
        const string Address = "ada@example.org";
        await using var inbox = await Inbox.StartAsync();
        await using var server = await TestServer.StartAsync(Store.Sqlite, [.. inbox.Variables, ("registration", "email")]);
        (await server.Api.PostAsync("/v1/email/link", new { email = Address })).Is(202);
        var request = new RegisterChallengeRequest(EnrollmentToken: (await inbox.NextAsync()).Token);
        var begun = await new Person(server.Api).PrepareRegistrationAsync(request);

        var namesake = (await server.Admin.PostAsync("/v1/admin/enrollments", new { username = Address })).As<AdminEnrollment>(201).User;
        Assert.Contains("administrator", (await server.Api.PostAsync(Challenge, request)).IsRefused(409, ErrorCodes.UsernameTaken));
        (await server.Admin.DeleteAsync($"/v1/admin/users/{namesake.Id}")).Is(204);

        Assert.Contains("administrator", (await server.Api.PostAsync(Challenge, request)).IsRefused(409, "username_reserved"));
        (await server.Api.PostAsync("/v1/register/verify", begun)).IsRefused(409, "username_reserved");
    }

    [Fact]
    public async Task Its_last_holder_may_take_a_name_back()
    {
        var ada = await Person.RegisteredAsync((await TestServer.SharedAsync()).Api);

        (await ada.Api.PatchAsync("/v1/me", new { username = ada.Id })).Is(200);
        (await ada.Api.PatchAsync("/v1/me", new { ada.Username })).Is(200);
    }

    [Fact]
    public async Task Names_stay_reserved_through_a_reset_of_the_keys_unless_the_old_secret_is_lost()
    {
        const string Leaked = "a-secret-key-that-has-leaked-0123456789";
        await using var server = await TestServer.StartAsync(Store.Sqlite, ("secret_key", Leaked));
        (await (await Person.RegisteredAsync(server.Api, "ada")).Api.DeleteAsync("/v1/me")).Is(204);

        foreach (var (previous, status) in new[] { (Leaked, 409), (null, 200) })
        {
            server.Set(("secret_key", $"{Guid.NewGuid()}"), ("previous_secret_key", previous));
            Assert.Equal(status == 200, (await server.RunAsync("keys", "reset")).Output.Contains("no longer reserved"));
            await server.RestartAsync();
            (await server.Api.PostAsync(Challenge, new { username = "ada" })).Is(status);
        }

        await using var unused = await TestServer.CreateAsync();
        Assert.DoesNotContain("no longer reserved", (await unused.RunAsync("keys", "reset")).Output);
    }
}
