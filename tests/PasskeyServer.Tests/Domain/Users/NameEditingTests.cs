using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Domain.Users;

public class NameEditingTests
{
    [Theory]
    [BothStores]
    public async Task Usernames_are_fixed_unless_the_operator_says_otherwise(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        async Task<(string? Shown, string? Username, string? DisplayName)> TryAsync() => (
            (await server.Api.GetAsync("/v1/info")).As<ServerInfo>().EditableNames,
            (await ada.Api.PatchAsync("/v1/me", new { username = $"{Guid.NewGuid()}" })).Code,
            (await ada.Api.PatchAsync("/v1/me", new { displayName = $"{Guid.NewGuid()}" })).Code);
        const string Refused = "name_not_editable";

        Assert.Equal(("display", Refused, null), await TryAsync());
        server.Change(("editable_names", "all"));
        Assert.Equal((null, null, null), await TryAsync());
        server.Change(("editable_names", "none"));
        Assert.Equal(("none", Refused, Refused), await TryAsync());

        var names = new { username = "ada", displayName = "Ada" };
        (await server.Admin.PatchAsync($"/v1/admin/users/{ada.Id}", names)).Is(200);
        (await ada.Api.PatchAsync("/v1/me", names)).Is(200);
    }

    [Fact]
    public async Task Where_the_username_is_the_address_it_can_be_changed_unless_no_name_can()
    {
        await using var inbox = await Inbox.StartAsync();
        await using var server = await TestServer.StartAsync(Store.Sqlite, [.. inbox.Variables]);
        var ada = await Person.RegisteredAsync(server.Api);
        server.Change(("registration", "email"));
        (await ada.Api.PostAsync("/v1/me/email", new { email = "new@example.org" })).Is(202);
        var token = (await inbox.NextAsync()).Link.Split('=')[1].Split('&')[0];

        server.Change(("editable_names", "none"));
        (await ada.Api.PostAsync("/v1/me/email", new { email = "new@example.org" })).IsRefused(403, "name_not_editable");
        (await ada.Api.PostAsync("/v1/me/email/verify", new { token })).IsRefused(403, "name_not_editable");

        server.Change(("editable_names", null));
        Assert.Equal("new@example.org", (await ada.Api.PostAsync("/v1/me/email/verify", new { token })).As<User>().Username);
    }
}
