using System.Text.Json;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.IdentityModel.JsonWebTokens;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Ceremonies;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;
using PasskeyServer.Tests.Features.Login;
using PasskeyServer.Tests.Storage;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Hosting;

/// <summary>Withdraws a caller's authority after the guard has let it in. Each such route of the access table takes part.</summary>
public sealed class WithdrawalTests : IAsyncLifetime
{
    // Open to anyone, and yet a change to one's own account when it comes with a session.
    private const string CruxFinish = "POST /auth/register_finish";

    private Inbox _inbox = null!;

    public async ValueTask InitializeAsync() => _inbox = await Inbox.StartAsync();

    public ValueTask DisposeAsync() => _inbox.DisposeAsync();

    [Theory]
    [BothStores]
    public async Task No_route_writes_for_a_session_that_was_withdrawn_after_its_guard(Store store)
    {
        await using var server = await TestServer.StartAsync(store, _inbox.Variables);
        Func<Person, Task<Answer>>[] withdrawals =
        [
            ada => server.Admin.DeleteAsync($"/v1/admin/users/{ada.Id}/sessions"),
            ada => server.Admin.PatchAsync($"/v1/admin/users/{ada.Id}", new { disabled = true }),
        ];
        List<string> faults = [], writing = [];
        foreach (var (route, withdraw) in AccessTests.ChangesBySession.Append(CruxFinish).SelectMany(_ => withdrawals, ValueTuple.Create))
        {
            var ada = await Person.RegisteredAsync(server.Api);
            var send = await PrepareAsync(route, ada, server);
            await OvertakeAsync(server, route, send, () => withdraw(ada), faults, writing);
        }

        Assert.Equal("", string.Join('\n', faults.Distinct()));
        Assert.Contains("POST /v1/me/enrollments", writing);
    }

    [Theory]
    [BothStores]
    public async Task No_route_writes_for_a_console_that_was_withdrawn_after_its_guard(Store store)
    {
        await using var server = await TestServer.StartAsync(store, _inbox.Variables);
        await using var receiver = await Receiver.StartedAsync();
        List<string> faults = [], writing = [];
        foreach (var (turn, route) in AccessTests.ChangesByConsole.Index())
        {
            var admin = await Person.AdminAsync(server);
            var send = await PrepareForConsoleAsync(route, await admin.OpenConsoleAsync(), server, receiver);
            var withdraw = ConsoleSessionTests.Withdrawals[turn % ConsoleSessionTests.Withdrawals.Length];
            await OvertakeAsync(server, route, send, () => withdraw(server.Admin, admin), faults, writing);
        }

        Assert.Equal("", string.Join('\n', faults));
        Assert.Contains("POST /v1/admin/enrollments", writing);
    }

    [Fact]
    public async Task No_ordinary_session_makes_a_sensitive_change_after_a_grant_of_admin_that_overtakes_it()
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, [.. _inbox.Variables, ("editable_names", "all")]);
        List<string> faults = [], writing = [];
        foreach (var route in AccessTests.SensitiveChanges.Concat(["POST /v1/me/passkeys/verify", CruxFinish]))
        {
            var ada = await Person.RegisteredAsync(server.Api);
            var send = route == "PATCH /v1/me"
                ? () => ada.Api.PatchAsync("/v1/me", new { username = "renamed" })
                : await PrepareAsync(route, ada, server);
            await OvertakeAsync(
                server, route, send, () => server.Admin.PatchAsync($"/v1/admin/users/{ada.Id}", new { admin = true }), faults, writing);
        }

        Assert.Equal("", string.Join('\n', faults));
        Assert.Contains(CruxFinish, writing);
    }

    [Theory]
    [BothStores]
    public async Task Neither_a_link_nor_an_invitation_gets_past_a_disabling_that_overtakes_it(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var (ada, bob) = (await Person.RegisteredAsync(server.Api), await Person.RegisteredAsync(server.Api));
        var code = (await ada.Api.PostAsync("/v1/me/recovery-codes")).As<RecoveryCodes>(201).Codes[0];
        var recovery = await ada.PrepareRegistrationAsync(new(EnrollmentToken: code));

        DisableBeforeTheWrite(ada);
        (await server.Api.PostAsync("/v1/register/verify", recovery)).IsRefused(403, "account_disabled");
        DisableBeforeTheWrite(bob);
        (await server.Admin.PostAsync("/v1/admin/enrollments", new { bob.Username })).IsRefused(403, "account_disabled");

        void DisableBeforeTheWrite(Person person) => server.Database.BeforeAccountWrite = () =>
        {
            server.Database.BeforeAccountWrite = () => Task.CompletedTask;
            return server.Admin.PatchAsync($"/v1/admin/users/{person.Id}", new { disabled = true });
        };
    }

    [Theory]
    [BothStores]
    public async Task No_link_survives_a_revocation_that_it_races(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        for (var round = 0; round < 5; round++)
        {
            var ada = await Person.RegisteredAsync(server.Api);
            var intruders = Enumerable.Range(0, 4).Select(_ => LinkUntilRefusedAsync(ada.Api)).ToList();

            (await ada.Api.PostAsync("/v1/me/enrollments")).Is(201);
            (await server.Admin.DeleteAsync($"/v1/admin/users/{ada.Id}/sessions/{SessionOf(ada)}")).Is(204);

            foreach (var token in (await Task.WhenAll(intruders)).OfType<string>())
            {
                (await server.Api.PostAsync("/v1/register/challenge", new { enrollmentToken = token }))
                    .IsRefused(400, "enrollment_invalid");
            }
        }

        static async Task<string?> LinkUntilRefusedAsync(ApiClient api)
        {
            string? last = null;
            while (await api.PostAsync("/v1/me/enrollments") is { Status: 201 } made)
            {
                last = made.As<Enrollment>(201).EnrollmentToken;
            }

            return last;
        }
    }

    [Theory]
    [BothStores]
    public async Task A_sign_in_that_a_reset_overtakes_is_not_saved_by_registering_its_passkey_id_elsewhere(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        var check = server.Services.GetRequiredService<PasskeyCheck>();
        var call = new Call(Actors.Anonymous, server.Clock.Now(), server.Services.GetRequiredService<LiveSettings>().CurrentValue);
        var request = await ada.PrepareLoginAsync();
        Assert.False(check.Open(Purposes.Login, request.Ceremony, call).Failed(out var ceremony, out _));
        Assert.False((await check.CheckAsync(request.Credential, ceremony, null, EventTypes.SignedIn, call)).Failed(out var used, out _));

        (await server.Admin.PostAsync($"/v1/admin/users/{ada.Id}/reset")).Is(204);
        await Person.RegisteredAsync(server.Api, change: device => device with { CredentialId = used.Passkey.Id });

        var session = SessionIssuer.Prepare(used.Passkey, used.Proof, SessionMode.Token, call);
        Assert.Equal(WriteResult.CredentialUnknown, await server.Database.SignIns.CommitAsync(used.Use, session.Row));
    }

    internal static string SessionOf(Person person) => new JsonWebToken(person.Latest.AccessToken).GetPayloadValue<string>("sid");

    private static async Task OvertakeAsync(
        TestServer server, string route, Func<Task<Answer>> send, Func<Task<Answer>> withdraw, List<string> faults, List<string> writing)
    {
        var (expected, withdrawn) = (await StorageTests.DumpAsync(server.Database), false);
        server.Database.BeforeAccountWrite = async () =>
        {
            server.Database.BeforeAccountWrite = () => Task.CompletedTask;
            Assert.InRange((await withdraw()).Status, 200, 204);
            (expected, withdrawn) = (await StorageTests.DumpAsync(server.Database), true);
        };

        var answer = await send();

        server.Database.BeforeAccountWrite = () => Task.CompletedTask;
        writing.AddRange(withdrawn ? [route] : []);
        if (await StorageTests.DumpAsync(server.Database) != expected)
        {
            faults.Add($"{route} wrote {(withdrawn ? "after the withdrawal" : "without stating its authority")}");
        }
        else if (withdrawn ? answer.Status != 401 : answer.Status >= 300)
        {
            faults.Add($"{route} gave {answer.Status} {answer.Code}{(withdrawn ? "" : ", so it needs a request that works here")}");
        }
    }

    // A request about Bob, his group, an app or a webhook that would succeed.
    private static async Task<Func<Task<Answer>>> PrepareForConsoleAsync(string route, ApiClient console, TestServer server, Receiver to)
    {
        var (method, path) = (new HttpMethod(route.Split(' ')[0]), route.Split(' ')[1]);
        var bob = await Person.RegisteredAsync(server.Api);
        await bob.JoinAsync(server.Admin, "staff");
        object? body = route switch
        {
            "POST /v1/admin/enrollments" => new { bob.Username, existing = true },
            "PATCH /v1/admin/users/{userId:guid}" => new { displayName = "New" },
            "PUT /v1/admin/groups/{name}" => new { description = "New" },
            "POST /v1/admin/apps" or "PUT /v1/admin/apps/{appId}" => TestApp.Usual,
            "POST /v1/admin/webhooks" or "PATCH /v1/admin/webhooks/{webhookId:guid}" => new { url = $"{to.Url}/new" },
            _ => null,
        };
        if (path.StartsWith("/v1/admin/apps", StringComparison.Ordinal))
        {
            var app = (await server.Admin.PostAsync("/v1/admin/apps", TestApp.Usual)).As<AdminApp>(201);
            path = path.Replace("{appId}", app.Id).Replace("{secretId}", app.Secrets[0].Id);
        }
        else if (path.StartsWith("/v1/admin/webhooks", StringComparison.Ordinal))
        {
            path = await to.FillInAsync(path, server.Admin);
        }

        path = path.Replace("{userId:guid}", bob.Id).Replace("{id:guid}", SessionOf(bob)).Replace("{id}", bob.Latest.Passkey.Id)
            .Replace("{name}", "staff");
        return () => console.SendAsync(method, path, body);
    }

    // A request that would succeed. A route that needs more than an empty object gets its line here.
    private async Task<Func<Task<Answer>>> PrepareAsync(string route, Person ada, TestServer server)
    {
        var (method, path, caller) = (new HttpMethod(route.Split(' ')[0]), route.Split(' ')[1], ada.Api);
        object? body = method == HttpMethod.Delete ? null : new { name = "New", displayName = "New" };
        switch (route)
        {
            case "POST /v1/session/refresh":
                body = new { ada.Latest.RefreshToken };
                break;
            case "POST /v1/me/passkeys/verify":
                var challenge = (await caller.PostAsync("/v1/me/passkeys/challenge")).As<CreationChallengeResponse>();
                body = new AddPasskeyRequest(challenge.Ceremony, ada.Authenticator.Create(challenge.PublicKey));
                break;
            case "DELETE /v1/me/passkeys/{id}":
                (await ada.AddPasskeyAsync()).Is(201);
                break;
            case "POST /v1/me/confirm/verify":
                body = await ada.PrepareConfirmationAsync();
                break;
            case "POST /v1/me/recovery-codes/confirm":
                var codes = (await caller.PostAsync("/v1/me/recovery-codes", new { pending = true })).As<RecoveryCodes>(201).Codes;
                body = new { code = codes[0] };
                break;
            case "POST /v1/me/email":
                body = new { email = ada.Username };
                break;
            case var _ when path.StartsWith("/v1/me/email/", StringComparison.Ordinal):
                (await caller.PostAsync("/v1/me/email", new { email = ada.Username })).Is(202);
                body = new { (await _inbox.NextToAsync(ada.Username)).Token };
                break;
            case "DELETE /v1/me/apps/{appId}":
                var (app, browser) = (await TestApp.AddAsync(server), new TestBrowser(server.Api, ada, server.Url));
                await browser.SignInAsync();
                await app.CodeAsync(browser);
                path = path.Replace("{appId}", app.Id);
                break;
            case CruxFinish:
                var begun = (await caller.GetAsync($"/auth/register_start/{ada.Username}")).Is(200);
                var options = JsonSerializer.Deserialize(begun.Json["publicKey"], ContractsJson.Default.CreationOptions)!;
                (caller, body) = (caller.With("Cookie", begun.Cookie), ada.Authenticator.Create(options));
                break;
        }

        path = path.Replace("{id:guid}", SessionOf(ada)).Replace("{id}", ada.Latest.Passkey.Id);
        return () => caller.SendAsync(method, path, body);
    }
}
