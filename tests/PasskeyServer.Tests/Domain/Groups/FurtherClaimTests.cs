using System.Text.Json;
using Microsoft.Extensions.DependencyInjection;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Groups;
using PasskeyServer.Storage;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Domain.Groups;

public class FurtherClaimTests
{
    [Theory]
    [BothStores]
    public async Task A_users_own_claims_win_then_lists_are_joined_and_the_first_group_wins(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        var (first, second, path) = ($"a{ada.Id}", $"B{ada.Id}", $"/v1/admin/users/{ada.Id}");
        await server.Admin.PutAsync($"/v1/admin/groups/{second}", """{"claims":{"quota":2,"roles":["b","c"],"tier":"b","on":true}}""");
        await server.Admin.PutAsync($"/v1/admin/groups/{first}", """{"claims":{"quota":1,"roles":["a","b"],"tier":"a"}}""");
        await ada.JoinAsync(server.Admin, second, first);

        var saved = (await server.Admin.PatchAsync(path, """{"claims":{"quota":9,"given_name":"Zoë\u0000"}}""")).As<User>();
        (await server.Admin.PatchAsync(path, new { displayName = "Zoë" })).Is(200);

        Assert.Equal("Zoë\0", saved.Claims!["given_name"].GetString());
        Assert.Null((await ada.Api.GetAsync("/v1/me")).As<User>().Claims);
        Assert.Equal("""{"given_name":"Zo\u00EB\u0000","on":true,"quota":9,"roles":["a","b","c"],"tier":"a"}""", await MergedAsync());
        Assert.Null((await server.Admin.PatchAsync(path, """{"claims":{}}""")).As<User>().Claims);
        Assert.Equal("""{"on":true,"quota":1,"roles":["a","b","c"],"tier":"a"}""", await MergedAsync());

        async Task<string> MergedAsync()
        {
            var user = await server.Services.GetRequiredService<UserStore>().FindAsync(Guid.Parse(ada.Id));
            var merged = await server.Services.GetRequiredService<UserClaims>().OfAsync(user!);
            return JsonSerializer.Serialize(new SortedDictionary<string, JsonElement>(merged));
        }
    }

    [Theory]
    [InlineData("""{"sub":"x"}""", "'sub' is the server's own")]
    [InlineData("""{"groups":["admins"]}""", "'groups' is the server's own")]
    [InlineData("""{"Email":"x"}""", "'Email' is the server's own")]
    [InlineData("""{"oi_scp":"x"}""", "'oi_scp' is the server's own")]
    [InlineData("""{"ſub":"x"}""", "printable ASCII")]
    [InlineData("""{"":1}""", "printable ASCII")]
    [InlineData("""{"a":null}""", "leave it out")]
    [InlineData("""{"a":"\ud800"}""", "valid Unicode")]
    [InlineData("""{"a":{"b":1,"b":2}}""", "twice")]
    [InlineData("""{"a":[[[[[[[[[[1]]]]]]]]]]}""", "levels deep")]
    [InlineData("""{"a":"LONG"}""", "over 4096 bytes")]
    [InlineData("[1]", "claims")]
    public async Task Claims_that_could_mislead_or_break_an_app_are_refused_with_the_cause(string claims, string cause)
    {
        var server = await TestServer.SharedAsync();
        var ada = await Person.RegisteredAsync(server.Api);
        var body = $$"""{"claims":{{claims.Replace("LONG", new string('x', FurtherClaims.MaxBytes))}} }""";

        Assert.Contains(cause, (await server.Admin.PutAsync($"/v1/admin/groups/{ada.Id}", body)).IsRefused(400, "invalid_request"));
        Assert.Contains(cause, (await server.Admin.PatchAsync($"/v1/admin/users/{ada.Id}", body)).IsRefused(400, "invalid_request"));
    }

    [Fact]
    public async Task Users_cannot_give_themselves_claims_or_groups()
    {
        var server = await TestServer.SharedAsync();
        var ada = await Person.RegisteredAsync(server.Api);
        (await server.Admin.PutAsync($"/v1/admin/groups/{ada.Id}")).Is(201);

        (await ada.Api.PatchAsync("/v1/me", new { claims = new { role = "admin" }, groups = new[] { ada.Id } })).Is(200);

        var user = (await server.Admin.GetAsync($"/v1/admin/users/{ada.Id}")).As<User>();
        Assert.Equal((null, null), (user.Claims, user.Groups));
    }
}
