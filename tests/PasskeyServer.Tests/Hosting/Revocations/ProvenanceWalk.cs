using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Hosting.Revocations;

/// <summary>Makes random changes to a server and to the model alike.</summary>
internal sealed class ProvenanceWalk(TestServer server, TestApp open, TestApp limited, string group, Random random)
{
    private readonly Dictionary<Credential, (Person Device, string Id)> _passkeys = [];
    private readonly Dictionary<Credential, TestBrowser> _browsers = [];
    private readonly Dictionary<Credential, ApiClient> _consoles = [];
    private readonly HashSet<string> _admins = [];

    public ProvenanceModel Model { get; } = new();

    /// <summary>Making is listed more often than ending, so that there is something to end.</summary>
    public List<(string Name, Func<string, Task> Take)> Steps =>
    [
        .. Enumerable.Repeat<(string, Func<string, Task>)[]>(
        [
            ("add a passkey", user => InSessionAsync(user, AddPasskeyAsync)),
            ("sign in", user => SignInAsync(user, over: null)),
            ("sign in again", user => InSessionAsync(user, session => SignInAsync(user, session))),
            ("step up", user => InSessionAsync(user, StepUpAsync)),
            ("grant", user => InSessionAsync(user, session => GrantAsync(session, Kind.Grant))),
            ("grant offline", user => InSessionAsync(user, session => GrantAsync(session, Kind.OfflineGrant))),
            ("make codes", user => InSessionAsync(user, MakeCodesAsync)),
            ("link a device", user => InSessionAsync(user, LinkDeviceAsync)),
            ("invite", InviteAsync),
        ], 3).SelectMany(making => making),
        ("sign out", user => InSessionAsync(user, SignOutAsync)),
        ("sign out", user => InSessionAsync(user, SignOutAsync)),
        ("switch accounts", user => InSessionAsync(user, session => SignInAsync(Pick(Model.Live(null, Kind.Passkey))!.Owner, session))),
        ("revoke a session", user => InSessionAsync(user, RevokeSessionAsync)),
        ("revoke a session", user => InSessionAsync(user, RevokeSessionAsync)),
        ("revoke all sessions", RevokeAllSessionsAsync),
        ("remove an own passkey", user => InSessionAsync(user, session => RemovePasskeyAsync(user, session))),
        ("remove an own passkey", user => InSessionAsync(user, session => RemovePasskeyAsync(user, session))),
        ("remove a passkey", user => RemovePasskeyAsync(user, by: null)),
        ("change the role", ChangeRoleAsync),
        ("disable", DisableAsync),
        ("leave the group", LeaveGroupAsync),
        ("withdraw an app", user => InSessionAsync(user, WithdrawAsync)),
    ];

    public async Task<string> AddUserAsync(bool admin)
    {
        var person = await Person.RegisteredAsync(server.Api);
        (await person.Api.PostAsync("/v1/session/logout")).Is(204);
        await person.JoinAsync(server.Admin, group);
        KeepPasskey(person.Id, person, person.Latest.Passkey.Id);
        await (admin ? ChangeRoleAsync(person.Id) : Task.CompletedTask);
        await SignInAsync(person.Id, over: null);
        return person.Id;
    }

    private static string PathOf(string user) => $"/v1/admin/users/{user}";

    private static Func<Task<bool>> Answers(ApiClient api, string path) => async () => (await api.GetAsync(path)).Status == 200;

    private Credential? Pick(List<Credential> among) => among is [] ? null : among[random.Next(among.Count)];

    private async Task InSessionAsync(string user, Func<Credential, Task> step)
    {
        await (Model.Live(user, Kind.Session) is [] ? SignInAsync(user, over: null) : Task.CompletedTask);
        await step(Pick(Model.Live(user, Kind.Session))!);
    }

    private void KeepPasskey(string user, Person device, string id) => _passkeys.Add(
        Model.Add(new(Kind.Passkey, user, async () => (await server.Admin.GetAsync($"{PathOf(user)}/passkeys")).Body.Contains(id))),
        (device, id));

    private Credential TokenOf(Kind kind, Credential session, string token) => new(kind, session.Owner, () => EnrollsAsync(token))
    {
        Session = session.Kind == Kind.Session ? session : null,
        Passkey = session.Passkey,
        StepUps = [.. session.StepUps],
    };

    private async Task<bool> EnrollsAsync(string enrollmentToken) =>
        (await server.Api.PostAsync("/v1/register/challenge", new { enrollmentToken })).Status == 200;

    // An admin needs the console's session for these too.
    private async Task<Answer> SensitiveAsync(Credential session, Func<ApiClient, Task<Answer>> change)
    {
        if (!_admins.Contains(session.Owner))
        {
            return await change(_browsers[session].Api);
        }

        var device = _passkeys[Pick(Model.Live(session.Owner, Kind.Passkey))!].Device;
        var console = (await server.Api.PostAsync("/v1/admin/session/verify", await device.PrepareConsoleLoginAsync())).Is(200).Cookie;
        var both = server.Api.With("Cookie", $"{console}; passkey_session={_browsers[session].Cookies["passkey_session"]}");
        var answer = await change(both);
        await both.DeleteAsync("/v1/admin/session");
        return answer;
    }

    private async Task AddPasskeyAsync(Credential session)
    {
        var device = new Person(server.Api, _browsers[session].Person.Username);
        var added = await SensitiveAsync(session, async api =>
        {
            var (ceremony, options) = (await api.PostAsync("/v1/me/passkeys/challenge")).As<CreationChallengeResponse>();
            return await api.PostAsync("/v1/me/passkeys/verify", new AddPasskeyRequest(ceremony, device.Authenticator.Create(options)));
        });
        KeepPasskey(session.Owner, device, added.As<Passkey>(201).Id);
    }

    private async Task SignInAsync(string user, Credential? over)
    {
        var passkey = Pick(Model.Live(user, Kind.Passkey))!;
        var browser = new TestBrowser(server.Api, _passkeys[passkey].Device, server.Url);
        await browser.SignInAsync(over is null ? null : _browsers[over]);
        var session = Model.Add(new(Kind.Session, user, Answers(browser.Api, "/v1/session/gate")) { Passkey = passkey });
        session.Sids.Add((await browser.GetAsync("/v1/me/sessions")).As<Page<Session>>().Items.Single(item => item.Current).Id);
        _browsers[session] = browser;
        if (over?.Owner == user)
        {
            Model.Replace(over, session);
        }
        else if (over is not null)
        {
            Model.SignOut(over);
        }
    }

    private async Task StepUpAsync(Credential session)
    {
        var api = _browsers[session].Api;
        var passkey = Pick(Model.Live(session.Owner, Kind.Passkey))!;
        session.StepUps.UnionWith(passkey == session.Passkey ? [] : [passkey]);
        var (ceremony, options) = (await api.PostAsync("/v1/me/confirm/challenge")).As<RequestChallengeResponse>();
        var assertion = _passkeys[passkey].Device.Authenticator.Get(options);
        (await api.PostAsync("/v1/me/confirm/verify", new ConfirmVerifyRequest(ceremony, assertion))).Is(200);
    }

    private async Task GrantAsync(Credential session, Kind kind)
    {
        var app = random.Next(2) == 0 ? open : limited;
        var tokens = await app.SignInAsync(_browsers[session], kind == Kind.Grant ? "" : "scope=openid offline_access");
        Model.Add(new(kind, session.Owner, () => app.IsActiveAsync(tokens.Refresh))
        {
            Session = session,
            Passkey = session.Passkey,
            StepUps = [.. session.StepUps],
            AppId = app.Id,
        });
    }

    private async Task MakeCodesAsync(Credential session)
    {
        var codes = (await SensitiveAsync(session, api => api.PostAsync("/v1/me/recovery-codes"))).As<RecoveryCodes>(201).Codes;
        Model.End(session.Owner, Kind.RecoveryCodes);
        Model.Add(TokenOf(Kind.RecoveryCodes, session, codes[random.Next(codes.Count)]));
    }

    private async Task LinkDeviceAsync(Credential session)
    {
        if (Model.Live(session.Owner, Kind.DeviceLink).Count < 5)
        {
            var link = (await SensitiveAsync(session, api => api.PostAsync("/v1/me/enrollments"))).As<Enrollment>(201);
            Model.Add(TokenOf(Kind.DeviceLink, session, link.EnrollmentToken));
        }
    }

    private async Task InviteAsync(string user)
    {
        if (!_admins.Contains(user))
        {
            return;
        }

        var passkey = Pick(Model.Live(user, Kind.Passkey))!;
        var api = await _passkeys[passkey].Device.OpenConsoleAsync();
        var console = Model.Add(new(Kind.ConsoleSession, user, Answers(api, "/v1/admin/session")) { Passkey = passkey });
        _consoles[console] = api;
        var made = (await api.PostAsync("/v1/admin/enrollments", new { new Person(api).Username })).As<AdminEnrollment>(201);
        Model.Add(TokenOf(Kind.Invitation, console, made.EnrollmentToken));

        // Signing out of the console leaves its invitations.
        if (Model.Live(user, Kind.ConsoleSession) is [var oldest, _, ..])
        {
            (await _consoles[oldest].DeleteAsync("/v1/admin/session")).Is(204);
            oldest.Live = false;
        }
    }

    private async Task SignOutAsync(Credential session)
    {
        (await _browsers[session].Api.PostAsync("/v1/session/logout")).Is(204);
        Model.SignOut(session);
    }

    private async Task RevokeSessionAsync(Credential session)
    {
        (await server.Admin.DeleteAsync($"{PathOf(session.Owner)}/sessions/{session.Sids[0]}")).Is(204);
        Model.RevokeSession(session);
    }

    private async Task RevokeAllSessionsAsync(string user)
    {
        (await server.Admin.DeleteAsync($"{PathOf(user)}/sessions")).Is(204);
        Model.RevokeAllSessions(user);
    }

    private async Task RemovePasskeyAsync(string user, Credential? by)
    {
        if (Model.Live(user, Kind.Passkey) is [_, _, ..] held && Pick(held) is { } passkey)
        {
            var id = _passkeys[passkey].Id;
            (await (by is null
                ? server.Admin.DeleteAsync($"{PathOf(user)}/passkeys/{id}")
                : SensitiveAsync(by, api => api.DeleteAsync($"/v1/me/passkeys/{id}")))).Is(204);
            Model.RemovePasskey(passkey, by);
        }
    }

    private async Task ChangeRoleAsync(string user)
    {
        var admin = !_admins.Remove(user) && _admins.Add(user);
        (await server.Admin.PatchAsync(PathOf(user), new { admin })).Is(200);
        Model.End(user, admin ? [Kind.RecoveryCodes, Kind.DeviceLink] : [Kind.ConsoleSession, Kind.Invitation]);
    }

    // Each of these is undone at once, to show that nothing comes back with it.
    private async Task DisableAsync(string user)
    {
        (await server.Admin.PatchAsync(PathOf(user), new { disabled = true })).Is(200);
        (await server.Admin.PatchAsync(PathOf(user), new { disabled = false })).Is(200);
        Model.Disable(user);
    }

    private async Task LeaveGroupAsync(string user)
    {
        (await server.Admin.DeleteAsync($"/v1/admin/groups/{group}/members/{user}")).Is(204);
        (await server.Admin.PutAsync($"/v1/admin/groups/{group}/members/{user}")).Is(204);
        Model.EndApp(user, limited.Id);
    }

    private async Task WithdrawAsync(Credential session)
    {
        (await _browsers[session].Api.DeleteAsync($"/v1/me/apps/{open.Id}")).Is(204);
        Model.EndApp(session.Owner, open.Id);
    }
}
