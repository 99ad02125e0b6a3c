using static PasskeyServer.Core.Tests.Auth.AuthSteps;

namespace PasskeyServer.Core.Tests.Auth;

public class AutofillTests
{
    private static readonly DateTimeOffset s_noon = new(2026, 1, 1, 12, 0, 0, TimeSpan.Zero);

    [Fact]
    public void Picking_a_suggestion_signs_in() => Run(test => Start(test)
        .ExpectForm(message: null)
        .Resolve(Samples.PasskeyAsserted)
        .Expect<Effect.Cancel>()
        .ExpectBusy(AuthAction.SignIn, AttemptStep.Verifying)
        .ResolveHttp("POST /v1/login/verify", Answers.Json(Samples.SignIn))
        .ExpectView<AuthView.SignedIn>()
        .ExpectNothingPending());

    [Fact]
    public void A_button_aborts_the_request_first_and_it_is_armed_again_afterwards() => Run(test => Armed(Start(test)
        .Send(new AuthIntent.SignIn("ada"))
        .Expect<Effect.Cancel>()
        .Expect<Effect.Cancel>()
        .ResolveHttp("POST /v1/login/challenge", Answers.Json(Samples.RequestChallenge))
        .Expect<Effect.GetPasskey>(get => Assert.False(get.Conditional))
        .Resolve(new EffectOutput.PasskeyFailed(PasskeyError.Cancelled)))
        .ExpectForm(MessageKey.PromptCancelled));

    [Fact]
    public void The_challenge_is_renewed_before_it_expires() => Run(test =>
        Armed(Start(test).Resolve(new EffectOutput.Elapsed()).Expect<Effect.Cancel>()));

    [Fact]
    public void A_challenge_that_aged_while_the_device_slept_is_renewed_on_waking() => Run(test => Armed(Start(test)
        .Send(new AuthIntent.CheckSession())
        .Resolve<Effect.Now>(new EffectOutput.Time(s_noon.AddMinutes(1)))
        .Send(new AuthIntent.CheckSession())
        .Resolve<Effect.Now>(new EffectOutput.Time(s_noon.AddHours(1)))
        .Expect<Effect.Cancel>()
        .Expect<Effect.Cancel>()));

    [Fact]
    public void A_request_that_the_browser_refuses_is_neither_shown_nor_repeated_at_once() => Run(test => Start(test)
        .Resolve(new EffectOutput.PasskeyFailed(PasskeyError.Unknown))
        .ExpectForm(message: null)
        .ExpectNoEffect());

    [Fact]
    public void A_challenge_that_cannot_be_fetched_is_tried_again_later_in_silence() => Run(test => Armed(Open(test)
        .ResolveHttp("POST /v1/login/challenge", Answers.NetworkFailure)
        .ExpectForm(message: null)
        .Resolve<Effect.Delay>(new EffectOutput.Elapsed())));

    [Fact]
    public void Other_screens_have_no_autofill() => Run(test => Start(test)
        .Send(new AuthIntent.ShowRecovery())
        .Expect<Effect.Cancel>()
        .Expect<Effect.Cancel>()
        .ExpectNothingPending());

    private static AuthTest Open(AuthTest test) =>
        test.Start(new AuthIntent.Start(Device: new Device(Autofill: true))).ResolveHttp("GET /v1/me", Unauthenticated);

    private static AuthTest Start(AuthTest test) => Armed(Open(test));

    private static AuthTest Armed(AuthTest test) => test
        .ExpectHttp("POST /v1/login/challenge", "{}")
        .Resolve(Answers.Json(Samples.RequestChallenge))
        .Resolve<Effect.Now>(new EffectOutput.Time(s_noon))
        .Expect<Effect.GetPasskey>(get => Assert.True(get.Conditional))
        .Expect<Effect.Delay>(renewal => Assert.InRange(renewal.Milliseconds, 1, Samples.RequestChallenge.PublicKey.Timeout - 30_000));
}
