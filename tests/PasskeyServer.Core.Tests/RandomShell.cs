namespace PasskeyServer.Core.Tests;

/// <summary>A shell with no manners: it sends any event at any time, and answers effects late, twice, wrongly or never.</summary>
internal sealed class RandomShell(AuthIntent.Start start)
{
    private static readonly RootIntent[] s_intents =
    [
        .. new AuthIntent[]
        {
            new AuthIntent.Retry(), new AuthIntent.Register("ada@example.org"), new AuthIntent.SignIn(), new AuthIntent.SignIn("ada"),
            new AuthIntent.OpenEnrollment("token", Conditional: true), new AuthIntent.Enroll(), new AuthIntent.ShowRecovery(),
            new AuthIntent.ShowSignIn(), new AuthIntent.Recover("code"), new AuthIntent.RequestLink("ada@example.org"),
            new AuthIntent.CancelAttempt(), new AuthIntent.CheckSession(), new AuthIntent.SignOut(), new AuthIntent.AdoptSession(),
        }.Select(intent => new RootIntent.Auth(intent)),
        .. new AccountIntent[]
        {
            new AccountIntent.ShowSection(AccountSection.Sessions), new AccountIntent.Refresh(), new AccountIntent.ShowMoreActivity(),
            new AccountIntent.OpenDialog(AccountAction.DeleteAccount), new AccountIntent.CloseDialog(), new AccountIntent.CancelChange(),
            new AccountIntent.AddPasskey(), new AccountIntent.RenamePasskey("id", "name"), new AccountIntent.RemovePasskey("id"),
            new AccountIntent.WithdrawApp("id"),
            new AccountIntent.RevokeSession("id"), new AccountIntent.ChangeNames("grace"), new AccountIntent.ChangeEmail("ada@example.org"),
            new AccountIntent.VerifyEmail("token"), new AccountIntent.CreateRecoveryCodes(), new AccountIntent.CreateDeviceLink(),
            new AccountIntent.Confirm("data"), new AccountIntent.DeleteAccount(), new AccountIntent.CountRecoveryCodes(),
            new AccountIntent.VerifyEmail("token") { AskFirst = true },
        }.Select(intent => new RootIntent.Account(intent)),
    ];

    private static readonly EffectOutput[] s_failures =
    [
        Answers.NetworkFailure,
        new EffectOutput.HttpResponse(200, "<html>"),
        new EffectOutput.HttpResponse(200, "{}"),
        Answers.Json(Samples.SignIn, 401),
        Answers.Problem(ErrorCodes.Unauthenticated, 401),
        Answers.Problem(ErrorCodes.CredentialUnknown, 401),
        Answers.Problem(ErrorCodes.SignatureInvalid, 401),
        Answers.Problem(ErrorCodes.ReauthenticationRequired, 403),
        Answers.Problem(ErrorCodes.EnrollmentInvalid),
        Answers.Problem(ErrorCodes.Unavailable, 503),
    ];

    private readonly AppCore<RootEvent, RootModel, RootView> _core = new(RootApp.Instance);
    private readonly List<EffectRequest> _issued = [];

    public RootView View => _core.View;

    public int OpenPrompts => Pending.Count(request => request.Effect is Effect.CreatePasskey or Effect.GetPasskey);

    public bool IsWaiting => Pending.Any(request => request.Effect is not Effect.Delay);

    private IEnumerable<EffectRequest> Pending => _issued.Where(request => _core.IsPending(request.Id));

    public void Start() => _issued.AddRange(_core.Send(new RootIntent.Auth(start)));

    /// <summary>Does one thing, chosen by the three numbers.</summary>
    public Move Play(int kind, int which, int how)
    {
        // Mostly what the core waits for, so that runs get deep; sometimes anything that it ever asked for.
        EffectRequest[] candidates = [.. kind % 10 == 3 ? _issued.Where(request => request.Effect.HasOutput) : Pending];
        if (kind % 10 < 3 || candidates.Length == 0)
        {
            return Record(new Move(null, null, _core.Send(s_intents[which % s_intents.Length])));
        }

        var (id, effect) = candidates[which % candidates.Length];
        var (awaited, output) = (_core.IsPending(id), OutputOf(effect, how));
        return Record(new Move(awaited ? effect : null, output, _core.Resolve(id, output)));
    }

    private static EffectOutput OutputOf(Effect effect, int how) => (effect, Fails: how % 4 == 0) switch
    {
        (Effect.Http, true) => s_failures[how / 4 % s_failures.Length],
        (Effect.Http http, false) => Answers.Json(AnswerTo(http.Url)),
        (Effect.CreatePasskey or Effect.GetPasskey, true) => new EffectOutput.PasskeyFailed(PasskeyError.Cancelled),
        (Effect.CreatePasskey, _) => Samples.PasskeyCreated,
        (Effect.GetPasskey, _) => Samples.PasskeyAsserted,
        (Effect.ReadValue, var fails) => new EffectOutput.StoredValue(fails ? null : "refresh-1"),
        (Effect.Now, _) => new EffectOutput.Time(DateTimeOffset.UnixEpoch.AddMinutes(how)),
        _ => new EffectOutput.Elapsed(),
    };

    private static object AnswerTo(string url) => url switch
    {
        "/v1/info" => Samples.ServerInfo,
        "/v1/register/challenge" or "/v1/me/passkeys/challenge" => Samples.CreationChallenge,
        "/v1/login/challenge" or "/v1/me/confirm/challenge" => Samples.RequestChallenge,
        "/v1/register/verify" or "/v1/login/verify" => Samples.SignIn,
        "/v1/session/refresh" => new Tokens("access-2", 600, "refresh-2"),
        "/v1/me/passkeys" => new Page<Passkey>([Samples.Passkey]),
        "/v1/me/apps" => new Page<UserApp>([]),
        "/v1/me/sessions" => new Page<Session>([]),
        "/v1/me/passkeys/verify" => Samples.Passkey,
        "/v1/me/confirm/verify" => new ConfirmResponse("jwt"),
        "/v1/me/signals" => new SignalData("example.org", "aGFuZGxl", "ada", "Ada", [Samples.Passkey.Id]),
        "/v1/me/recovery-codes" => new RecoveryCodes(["code"]),
        "/v1/me/email/preview" => new EmailPreview("ada@example.org"),
        "/v1/me/enrollments" => new Enrollment("token", "https://example.org/#enroll=token", Samples.User.CreatedAt),
        _ => Samples.User,
    };

    private Move Record(Move move)
    {
        _issued.AddRange(move.Requests);
        return move;
    }

    /// <param name="Answered">The effect that got the output, if the core was still waiting for it.</param>
    internal sealed record Move(Effect? Answered, EffectOutput? Output, IReadOnlyList<EffectRequest> Requests);
}
