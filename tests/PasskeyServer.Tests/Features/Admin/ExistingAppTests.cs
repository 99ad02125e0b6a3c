using System.Net.Http.Json;
using System.Security.Claims;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Admin;

/// <summary>An ordinary backend, as docs/guides/existing-app.md shows it.</summary>
public class ExistingAppTests
{
    [Fact]
    public async Task An_existing_user_gets_a_passkey_and_the_backend_knows_them_by_its_own_id()
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, ("registration", "invite"));
        await using var app = BuildBackend(server);
        await app.StartAsync();
        var backend = new ApiClient(app.Urls.Single());
        var ada = new Person(server.Api, "ada@example.org");
        (await server.Api.PostAsync("/v1/register/challenge", new { ada.Username })).IsRefused(403, "registration_closed");

        var token = (string)(await backend.PostAsync("/passkeys/enrollment")).Is(200).Json["enrollmentToken"]!;
        (await ada.RegisterAsync(new(EnrollmentToken: token))).Is(201);
        (await ada.LogInAsync(new())).Is(200);

        Assert.Equal("42", (await backend.WithBearer(ada.Latest.AccessToken).GetAsync("/whoami")).Is(200).Body);
        var confirmed = await ada.Api.PostAsync("/v1/me/confirm/verify", await ada.PrepareConfirmationAsync());
        var stranger = await Person.RegisteredAsync((await TestServer.SharedAsync()).Api);
        (await backend.WithBearer(confirmed.As<ConfirmResponse>().Confirmation).GetAsync("/whoami")).Is(401);
        (await backend.WithBearer(stranger.Latest.AccessToken).GetAsync("/whoami")).Is(401);
    }

    private static WebApplication BuildBackend(TestServer server)
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        builder.Configuration.AddInMemoryCollection(
            [new("Passkeys:Url", server.Url), new("Passkeys:Audience", "localhost"), new("Passkeys:AdminKey", TestServer.AdminKey)]);
        builder.Services.AddSingleton(new CurrentUser("42", "ada@example.org"));

        var passkeys = builder.Configuration.GetSection("Passkeys");
        builder.Services.AddHttpClient("passkeys", admin =>
        {
            admin.BaseAddress = new Uri(passkeys["Url"]!);
            admin.DefaultRequestHeaders.Authorization = new("Bearer", passkeys["AdminKey"]);
        });
        builder.Services.AddAuthorization().AddAuthentication().AddJwtBearer(jwt =>
        {
            jwt.Authority = passkeys["Url"];
            jwt.Audience = passkeys["Audience"];
            jwt.RequireHttpsMetadata = !new Uri(jwt.Authority!).IsLoopback;
            jwt.MapInboundClaims = false;
            jwt.TokenValidationParameters.ValidTypes = ["at+jwt"];
            jwt.TokenValidationParameters.ValidAlgorithms = ["ES256"];
            jwt.TokenValidationParameters.ClockSkew = TimeSpan.FromSeconds(30);
        });

        var app = builder.Build();
        app.MapPost("/passkeys/enrollment", async (CurrentUser user, IHttpClientFactory clients) =>
        {
            var request = new { externalId = user.Id, username = user.Name, ttl = 300 };
            var answer = await clients.CreateClient("passkeys").PostAsJsonAsync("/v1/admin/enrollments", request);
            var enrollment = await answer.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonElement>();
            return Results.Ok(new { enrollmentToken = enrollment.GetProperty("enrollmentToken").GetString() });
        });

        app.MapGet("/whoami", (ClaimsPrincipal user) => user.FindFirstValue("external_id"))
            .RequireAuthorization(policy => policy.RequireClaim("external_id"));
        return app;
    }

    private sealed record CurrentUser(string Id, string Name);
}
