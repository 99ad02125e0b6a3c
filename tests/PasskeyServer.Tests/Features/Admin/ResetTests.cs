using PasskeyServer.Contracts;
using PasskeyServer.Tests.Features.Enrollments;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Admin;

public class ResetTests
{
    [Theory]
    [BothStores]
    public async Task A_reset_removes_every_way_in_and_keeps_the_account(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        (await server.Admin.PatchAsync($"/v1/admin/users/{ada.Id}", new { email = ada.Username })).Is(200);
        string[] tokens =
        [
            (await ada.Api.PostAsync("/v1/me/recovery-codes")).As<RecoveryCodes>(201).Codes[0],
            (await ada.Api.PostAsync("/v1/me/enrollments")).As<Enrollment>(201).EnrollmentToken,
            (await InvitationTests.InviteAsync(server, new { ada.Username, existing = true })).EnrollmentToken,
        ];
        var recovering = await new Person(server.Api).PrepareRegistrationAsync(new(EnrollmentToken: tokens[0]));

        (await server.Admin.SendAsync(HttpMethod.Post, $"/v1/admin/users/{ada.Id}/reset")).Is(204);

        (await ada.Api.GetAsync("/v1/me")).IsRefused(401, "unauthenticated");
        (await ada.LogInAsync(new())).IsRefused(401, "credential_unknown");
        (await server.Api.PostAsync("/v1/register/verify", recovering)).IsRefused(400, "enrollment_invalid");
        foreach (var token in tokens)
        {
            (await EnrollmentTests.ChallengeAsync(server, token)).IsRefused(400, "enrollment_invalid");
        }

        var again = await InvitationTests.InviteAsync(server, new { ada.Username });
        Assert.Equal((ada.Id, null), (again.User.Id, again.User.Email));
        (await ada.RegisterAsync(new(EnrollmentToken: again.EnrollmentToken))).Is(201);
        Assert.Superset(new HashSet<string> { "user_reset", "passkey_removed" }, (await ada.EventTypesAsync()).ToHashSet());
        (await server.Admin.PostAsync($"/v1/admin/users/{Guid.NewGuid()}/reset")).IsRefused(404, "not_found");
    }

    [Fact]
    public async Task The_address_stays_if_asked_and_the_commands_do_the_same()
    {
        var server = await TestServer.SharedAsync();
        var ada = await Person.RegisteredAsync(server.Api);
        var path = $"/v1/admin/users/{ada.Id}";
        Assert.Equal(0, (await server.RunAsync("users", "set", ada.Id, "--email", ada.Username, "--external-id", ada.Id)).ExitCode);

        (await server.Admin.PostAsync($"{path}/reset", new { keepEmail = true })).Is(204);
        Assert.Contains(ada.Username, (await server.RunAsync("users", "reset", ada.Id, "--keep-email", "--json")).Output);
        var kept = (await server.Admin.GetAsync(path)).As<User>();
        Assert.Equal((ada.Username, ada.Id), (kept.Email, kept.ExternalId));

        Assert.Equal(0, (await server.RunAsync("users", "reset", ada.Username)).ExitCode);
        Assert.Null((await server.Admin.GetAsync(path)).As<User>().Email);
    }
}
