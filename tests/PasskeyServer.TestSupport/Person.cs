using PasskeyServer.Contracts;
using PasskeyServer.Testing;

namespace PasskeyServer.TestSupport;

/// <summary>Someone with a name and an authenticator, who goes through the ceremonies.</summary>
internal sealed class Person(ApiClient api, string? username = null, string? origin = null)
{
    public string Username { get; } = username ?? $"user-{Guid.NewGuid():N}@example.org";

    public SoftwareAuthenticator Authenticator { get; } = new(origin ?? api.Url);

    /// <summary>The latest successful registration or sign-in.</summary>
    public SignIn Latest { get; private set; } = null!;

    public string Id => Latest.User.Id;

    /// <summary>Calls with the latest access token.</summary>
    public ApiClient Api => api.WithBearer(Latest.AccessToken);

    public static async Task<Person> RegisteredAsync(
        ApiClient api, string? username = null, Func<AuthenticatorBehavior, AuthenticatorBehavior>? change = null)
    {
        var person = new Person(api, username);
        person.Authenticator.Behavior = change?.Invoke(person.Authenticator.Behavior) ?? person.Authenticator.Behavior;
        (await person.RegisterAsync()).Is(201);
        return person;
    }

    public static async Task<Person> AdminAsync(TestServer server)
    {
        var person = await RegisteredAsync(server.Api);
        await person.SetAdminAsync(server.Admin, true);
        return person;
    }

    public async Task SetAdminAsync(ApiClient by, bool admin) => (await by.PatchAsync($"/v1/admin/users/{Id}", new { admin })).Is(200);

    /// <summary>The body for <c>/v1/register/verify</c>: for this person's name, or for the challenge request given.</summary>
    public async Task<RegisterVerifyRequest> PrepareRegistrationAsync(
        RegisterChallengeRequest? request = null, Func<AuthenticatorBehavior, AuthenticatorBehavior>? change = null)
    {
        var challenge = (await api.PostAsync("/v1/register/challenge", request ?? new(Username))).As<CreationChallengeResponse>();
        return new RegisterVerifyRequest(challenge.Ceremony, Authenticator.Create(challenge.PublicKey, change));
    }

    /// <summary>The body for <c>/v1/login/verify</c>: for this person's name, or for the challenge request given.</summary>
    public Task<LoginVerifyRequest> PrepareLoginAsync(
        LoginChallengeRequest? request = null, Func<AuthenticatorBehavior, AuthenticatorBehavior>? change = null) =>
        AnswerAsync("/v1/login/challenge", request ?? new(Username), change);

    public async Task<Answer> RegisterAsync(
        RegisterChallengeRequest? request = null, Func<AuthenticatorBehavior, AuthenticatorBehavior>? change = null) =>
        Keep(await api.PostAsync("/v1/register/verify", await PrepareRegistrationAsync(request, change)));

    public async Task<Answer> LogInAsync(
        LoginChallengeRequest? request = null, Func<AuthenticatorBehavior, AuthenticatorBehavior>? change = null) =>
        Keep(await api.PostAsync("/v1/login/verify", await PrepareLoginAsync(request, change)));

    /// <summary>Signs in to a cookie session, and gives a client that sends that cookie.</summary>
    public async Task<ApiClient> LogInWithCookieAsync()
    {
        var answer = await api.PostAsync("/v1/login/verify", await PrepareLoginAsync() with { Session = SessionModes.Cookie });
        return api.With("Cookie", answer.Is(200).Cookie);
    }

    /// <summary>The body for <c>/v1/admin/session/verify</c>.</summary>
    public Task<LoginVerifyRequest> PrepareConsoleLoginAsync(Func<AuthenticatorBehavior, AuthenticatorBehavior>? change = null) =>
        AnswerAsync("/v1/admin/session/challenge", new(Username), change);

    /// <summary>Signs in to the console, and gives a client that sends its cookie.</summary>
    public async Task<ApiClient> OpenConsoleAsync() =>
        api.With("Cookie", (await api.PostAsync("/v1/admin/session/verify", await PrepareConsoleLoginAsync())).Is(200).Cookie);

    /// <summary>Adds a passkey in the latest session, made by this person's authenticator or the one given.</summary>
    public async Task<Answer> AddPasskeyAsync(SoftwareAuthenticator? device = null, string? name = null)
    {
        var challenge = (await Api.PostAsync("/v1/me/passkeys/challenge")).As<CreationChallengeResponse>();
        var request = new AddPasskeyRequest(challenge.Ceremony, (device ?? Authenticator).Create(challenge.PublicKey), name);
        return await Api.PostAsync("/v1/me/passkeys/verify", request);
    }

    /// <summary>The body for <c>/v1/me/confirm/verify</c> in the latest session.</summary>
    public async Task<ConfirmVerifyRequest> PrepareConfirmationAsync(string? data = null)
    {
        var challenge = (await Api.PostAsync("/v1/me/confirm/challenge", new { data })).As<RequestChallengeResponse>();
        return new ConfirmVerifyRequest(challenge.Ceremony, Authenticator.Get(challenge.PublicKey));
    }

    /// <summary>Has an administrator put this person into groups, making those that are missing.</summary>
    public async Task JoinAsync(ApiClient admin, params string[] groups)
    {
        foreach (var group in groups.Select(name => $"/v1/admin/groups/{name}"))
        {
            if ((await admin.GetAsync(group)).Status == 404)
            {
                (await admin.PutAsync(group)).Is(201);
            }

            (await admin.PutAsync($"{group}/members/{Id}")).Is(204);
        }
    }

    /// <summary>The types of the account's events, newest first.</summary>
    public async Task<List<string>> EventTypesAsync() =>
        [.. (await Api.GetAsync("/v1/me/events")).As<Page<AuditEvent>>().Items.Select(item => item.Type)];

    private async Task<LoginVerifyRequest> AnswerAsync(
        string route, LoginChallengeRequest request, Func<AuthenticatorBehavior, AuthenticatorBehavior>? change)
    {
        var challenge = (await api.PostAsync(route, request)).As<RequestChallengeResponse>();
        return new LoginVerifyRequest(challenge.Ceremony, Authenticator.Get(challenge.PublicKey, change));
    }

    private Answer Keep(Answer answer)
    {
        if (answer.Status is 200 or 201)
        {
            Latest = answer.As<SignIn>(answer.Status);
        }

        return answer;
    }
}
