namespace PasskeyServer.Core.Tests.Auth;

/// <summary>The stretches that many tests of the auth app share.</summary>
internal static class AuthSteps
{
    public static readonly EffectOutput Unauthenticated = Answers.Problem(ErrorCodes.Unauthenticated, 401);

    public static void Run(Action<AuthTest> script) => AppTest.Run(AuthApp.Instance, script);

    public static AuthTest Start(this AuthTest test, AuthIntent.Start? start = null, ServerInfo? info = null) => test
        .Send(start ?? new AuthIntent.Start())
        .ResolveHttp($"GET {start?.ServerUrl.TrimEnd('/')}/v1/info", Answers.Json(info ?? Samples.ServerInfo));

    public static AuthTest StartSignedOut(this AuthTest test, ServerInfo? info = null) =>
        test.Start(info: info).ResolveHttp("GET /v1/me", Unauthenticated);

    public static AuthTest StartSignedIn(this AuthTest test) => test.Start().ResolveHttp("GET /v1/me", Answers.Json(Samples.User));

    public static AuthTest ReachCreationPrompt(this AuthTest test) => test
        .Send(new AuthIntent.Register("ada@example.org"))
        .ResolveHttp("POST /v1/register/challenge", Answers.Json(Samples.CreationChallenge))
        .Expect<Effect.CreatePasskey>();

    public static AuthTest ReachSignInPrompt(this AuthTest test) => test
        .Send(new AuthIntent.SignIn())
        .ResolveHttp("POST /v1/login/challenge", Answers.Json(Samples.RequestChallenge))
        .Expect<Effect.GetPasskey>();

    public static AuthTest ExpectForm(this AuthTest test, MessageKey? message) => test.ExpectView<AuthView.SignedOut>(view =>
    {
        Assert.Null(view.Busy);
        Assert.Equal(message, view.Message?.Key);
    });

    public static AuthTest ExpectScreen(this AuthTest test, AuthScreen screen) =>
        test.ExpectView<AuthView.SignedOut>(view => Assert.Equal(screen, view.Screen));

    public static AuthTest ExpectBusy(this AuthTest test, AuthAction action, AttemptStep step) =>
        test.ExpectView<AuthView.SignedOut>(view => Assert.Equal((action, step), (view.Busy?.Action, view.Busy?.Step)));

    public static void ExpectLastEvents(this AuthTest test, params string[] names) =>
        Assert.Equal(names, test.Events.TakeLast(names.Length).Select(e => e.GetType().Name));
}
