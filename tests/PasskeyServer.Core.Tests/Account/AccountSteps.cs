namespace PasskeyServer.Core.Tests.Account;

/// <summary>The stretches that many tests of the account app share. They run it inside the root app, as a shell does.</summary>
internal static class AccountSteps
{
    public static readonly Passkey Phone = Samples.Passkey with { Id = "cGhvbmU", Name = "Phone" };
    public static readonly SignalData Signals = new("example.org", "aGFuZGxl", "ada@example.org", "Ada", [Samples.Passkey.Id]);
    public static readonly EffectOutput Unauthenticated = Answers.Problem(ErrorCodes.Unauthenticated, 401);
    public static readonly EffectOutput Stale = Answers.Problem(ErrorCodes.ReauthenticationRequired, 403);

    public static void Run(Action<RootTest> script) => AppTest.Run(RootApp.Instance, script);

    public static RootTest Send(this RootTest test, AuthIntent intent) => test.Send(new RootIntent.Auth(intent));

    public static RootTest Send(this RootTest test, AccountIntent intent) => test.Send(new RootIntent.Account(intent));

    public static RootTest Start(this RootTest test) =>
        test.Send(new AuthIntent.Start()).ResolveHttp("GET /v1/info", Answers.Json(Samples.ServerInfo));

    public static RootTest StartSignedOut(this RootTest test) => test.Start().ResolveHttp("GET /v1/me", Unauthenticated);

    public static RootTest StartSignedIn(this RootTest test) =>
        test.Start().ResolveHttp("GET /v1/me", Answers.Json(Samples.User)).ResolvePasskeys(Samples.Passkey, Phone);

    public static RootTest SignIn(this RootTest test) => test
        .Send(new AuthIntent.SignIn())
        .ResolveHttp("POST /v1/login/challenge", Answers.Json(Samples.RequestChallenge))
        .Resolve<Effect.GetPasskey>(Samples.PasskeyAsserted)
        .ResolveHttp("POST /v1/login/verify", Answers.Json(Samples.SignIn))
        .ResolvePasskeys(Samples.Passkey);

    public static RootTest FinishRegistration(this RootTest test) => test
        .ResolveHttp("POST /v1/register/challenge", Answers.Json(Samples.CreationChallenge))
        .Resolve<Effect.CreatePasskey>(Samples.PasskeyCreated)
        .ResolveHttp("POST /v1/register/verify", Answers.Json(Samples.SignIn, 201));

    public static RootTest ResolvePasskeys(this RootTest test, params Passkey[] passkeys) =>
        test.ResolveHttp("GET /v1/me/passkeys", Answers.Json(new Page<Passkey>(passkeys)));

    public static RootTest ReachCheckPrompt(this RootTest test) =>
        test.ResolveHttp("POST /v1/me/confirm/challenge", Answers.Json(Samples.RequestChallenge)).Expect<Effect.GetPasskey>();

    public static RootTest PassCheck(this RootTest test) =>
        test.Resolve(Samples.PasskeyAsserted).ResolveHttp("POST /v1/me/confirm/verify", Answers.Json(new ConfirmResponse("jwt")));

    public static RootTest ExpectSignal(this RootTest test) => test
        .ResolveHttp("GET /v1/me/signals", Answers.Json(Signals))
        .Expect<Effect.SignalAccount>(signal => Assert.Equivalent(Signals, signal.Account));

    public static RootTest ExpectAccount(this RootTest test, Action<AccountView> check) =>
        test.ExpectView(view => check(Assert.IsType<AccountView>(view.Account)));

    public static RootTest ExpectIdle(this RootTest test, MessageKey? message) =>
        test.ExpectAccount(account => Assert.Equal((null, message), (account.Busy, account.Message?.Key)));
}
