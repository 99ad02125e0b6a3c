using System.Buffers.Text;
using System.Text.Json.Nodes;
using PasskeyServer.Contracts;
using Xunit;

namespace PasskeyServer.TestSupport;

/// <summary>Uses a release's data on a running server of today's, as its owners would. That spends it, so each check runs once.</summary>
internal sealed class ReleasedDataCheck(ReleasedData data, TestServer server)
{
    private const string Users = "/v1/admin/users";
    private const string Keys = "/.well-known/jwks.json";
    private const string Login = "/v1/login/verify";

    private readonly Held _held = data.Held;

    public async Task EverythingWorksAsync()
    {
        await using var receiver = data.Receiver;
        await receiver.StartAsync();
        var deliveries = _held.Deliveries is null ? null : new ReleasedDeliveryCheck(_held.Deliveries, _held.Provider!, server, receiver);

        await AnswersAreKeptAsync(_ => true);
        await SessionsGoOnAsync();
        (await server.Api.PostAsync(Login, _held.OpenLogin)).Is(200);
        (await server.Api.PostAsync(Login, _held.SpentLogin)).IsRefused(400, ErrorCodes.CeremonyUsed);
        await EnrollsOnceAsync(_held.Invitation);
        await EnrollsOnceAsync(_held.DeviceLink);
        if (_held.Provider is { } provider)
        {
            await new ReleasedProviderCheck(provider, server, _held.Origin).EverythingWorksAsync();
            await EnrollsOnceAsync(provider.ConsoleInvitation);
        }

        await AccountsWorkAsync();
        await (deliveries?.EverySecretSignsAsync() ?? Task.CompletedTask);
        await NextKeyTakesOverAsync();
        await (deliveries?.BacklogsArriveAsync() ?? Task.CompletedTask);
    }

    /// <summary>An export holds no sessions, grants, links, webhooks, events or keys.</summary>
    public async Task WhatIsExportedWorksAsync()
    {
        // A passkey that was never used counts as a sign-in only where it was registered.
        data.Answers[Users]!["items"]!.AsArray().ToList().ForEach(user => user!.AsObject().Remove("lastSignInAt"));
        await AnswersAreKeptAsync(
            path => path is Users or "/v1/admin/groups" or "/v1/admin/apps" || path.EndsWith("/passkeys", StringComparison.Ordinal));
        await AccountsWorkAsync();
        if (_held.Provider is { } provider)
        {
            await new ReleasedProviderCheck(provider, server, _held.Origin).AppSecretsWorkAsync();
        }
    }

    // Later versions may add members to an object and items to a list.
    private static void IsKept(JsonNode? then, JsonNode? now, string where)
    {
        switch (then, now)
        {
            case (JsonObject members, JsonObject):
                members.ToList().ForEach(member => IsKept(member.Value, now[member.Key], $"{where} {member.Key}"));
                break;
            case (JsonArray and [JsonObject, ..], JsonArray today):
                var ids = then.AsArray().Select(IdOf).ToList();
                Assert.Equal(ids, today.Select(IdOf).Where(ids.Contains));
                ids.ForEach(id => IsKept(then.AsArray()[ids.IndexOf(id)], today.Single(item => IdOf(item) == id), $"{where} {id}"));
                break;
            default:
                Assert.True(JsonNode.DeepEquals(then, now), $"{where} was {then?.ToJsonString()}, and is {now?.ToJsonString() ?? "gone"}.");
                break;
        }

        static string IdOf(JsonNode? item) => (string)(item!["id"] ?? item["kid"] ?? item["name"])!;
    }

    private static string SignerOf(Tokens tokens) =>
        (string)JsonNode.Parse(Base64Url.DecodeFromChars(tokens.AccessToken.Split('.')[0]))!["kid"]!;

    private async Task AnswersAreKeptAsync(Func<string, bool> includes)
    {
        foreach (var (path, answer) in data.Answers.Where(entry => includes(entry.Key)))
        {
            IsKept(answer, (await server.Admin.GetAsync(path)).Is(200).Json, path);
        }
    }

    private async Task SessionsGoOnAsync()
    {
        Assert.Equal(_held.AccessToken.Owner, await UsernameAsync(server.Api.WithBearer(_held.AccessToken.Secret)));
        Assert.Equal(_held.Cookie.Owner, await UsernameAsync(server.Api.With("Cookie", _held.Cookie.Secret)));

        // A client that lost the release's last answer asks again.
        Assert.Equal(_held.RefreshToken.Secret, (await RefreshAsync(_held.PreviousRefreshToken)).RefreshToken);
        var tokens = await RefreshAsync(_held.RefreshToken.Secret);
        Assert.Equal(_held.RefreshToken.Owner, await UsernameAsync(server.Api.WithBearer(tokens.AccessToken)));

        static async Task<string> UsernameAsync(ApiClient api) => (await api.GetAsync("/v1/me")).As<User>().Username;
    }

    private async Task AccountsWorkAsync()
    {
        foreach (var user in data.Answers[Users]!["items"]!.AsArray())
        {
            await IsFoundAsync(user!, "username", "search");
            await IsFoundAsync(user!, "email", "search");
            await IsFoundAsync(user!, "externalId", "externalId");
            foreach (var passkey in _held.Passkeys.Where(passkey => passkey.UserId == (string)user!["id"]!))
            {
                await SignsInAsync(passkey, disabled: (bool?)user!["disabled"] == true);
            }
        }

        await IsSpentAsync(_held.SpentRecoveryCode);
        foreach (var code in _held.RecoveryCodes)
        {
            await EnrollsOnceAsync(code);
        }
    }

    private async Task IsFoundAsync(JsonNode user, string member, string parameter)
    {
        if ((string?)user[member] is { } value)
        {
            var found = (await server.Admin.GetAsync($"{Users}?{parameter}={Uri.EscapeDataString(value)}")).As<Page<User>>().Items;
            Assert.True(found.Any(item => item.Id == (string)user["id"]!), $"{user["username"]} is not found by {member} {value}.");
        }
    }

    private async Task SignsInAsync(HeldPasskey passkey, bool disabled)
    {
        var next = passkey.Synced ? 0 : passkey.SignCount + 1;
        if (disabled)
        {
            (await LogInAsync(passkey, next++, username: null)).IsRefused(403, ErrorCodes.AccountDisabled);
            (await server.Admin.PatchAsync($"{Users}/{passkey.UserId}", new { disabled = false })).Is(200);
        }

        // A username that is another account's verified address now stands for that account.
        var isAnothersAddress = data.Answers[Users]!["items"]!.AsArray()
            .Any(user => (string?)user!["email"] == passkey.Username && (string?)user["id"] != passkey.UserId);
        var username = isAnothersAddress ? null : passkey.Username;
        if (passkey.SignCount > 0)
        {
            (await LogInAsync(passkey, passkey.SignCount, username)).IsRefused(401, ErrorCodes.CounterRegressed);
        }

        var signIn = (await LogInAsync(passkey, next, username)).As<SignIn>();
        Assert.Equal((passkey.UserId, passkey.Id), (signIn.User.Id, signIn.Passkey.Id));
    }

    private async Task EnrollsOnceAsync(HeldSecret token)
    {
        var person = new Person(server.Api, token.Owner, _held.Origin);
        (await person.RegisterAsync(new(EnrollmentToken: token.Secret))).Is(201);
        Assert.Equal(token.Owner, (await person.LogInAsync()).As<SignIn>().User.Username);
        await IsSpentAsync(token.Secret);
    }

    private async Task IsSpentAsync(string enrollmentToken) =>
        (await server.Api.PostAsync("/v1/register/challenge", new { enrollmentToken })).IsRefused(400, ErrorCodes.EnrollmentInvalid);

    private async Task NextKeyTakesOverAsync()
    {
        var published = data.Answers[Keys]!["keys"]!.AsArray().Select(key => (string)key!["kid"]!).ToList();
        var invitation = (await server.Admin.PostAsync("/v1/admin/enrollments", new { username = "latecomer" })).As<AdminEnrollment>(201);
        var person = new Person(server.Api, origin: _held.Origin);
        (await person.RegisterAsync(new(EnrollmentToken: invitation.EnrollmentToken))).Is(201);
        var before = await RefreshAsync(person.Latest.RefreshToken!);
        server.Clock.Advance(TimeSpan.FromMinutes(7));
        var after = await RefreshAsync(before.RefreshToken!);
        Assert.Equal(published[^2..], [SignerOf(before), SignerOf(after)]);
    }

    private async Task<Tokens> RefreshAsync(string refreshToken) =>
        (await server.Api.PostAsync("/v1/session/refresh", new { refreshToken })).As<Tokens>();

    private async Task<Answer> LogInAsync(HeldPasskey passkey, uint signCount, string? username)
    {
        var (ceremony, options) = (await server.Api.PostAsync("/v1/login/challenge", new { username })).As<RequestChallengeResponse>();
        Assert.True(username is null || options.AllowCredentials.Any(allowed => allowed.Id == passkey.Id), $"{username} lost a passkey.");
        return await server.Api.PostAsync(Login, new LoginVerifyRequest(ceremony, passkey.Get(options, _held.Origin, signCount)));
    }
}
