using static PasskeyServer.Core.Tests.Auth.AuthSteps;

namespace PasskeyServer.Core.Tests.Auth;

/// <summary>A refresh spends the stored token, so its answer must be heard whatever happens meanwhile.</summary>
public class InterruptedRenewalTests
{
    private static readonly AuthIntent s_link = new AuthIntent.OpenEnrollment("token");

    [Fact]
    public void A_link_that_is_opened_while_the_session_is_restored_waits_for_the_new_token() =>
        Run(test => ExpectLinkRead(Rotate(Restoring(test).Send(s_link))));

    [Fact]
    public void Links_that_are_opened_during_a_renewal_wait_for_the_new_token_and_the_last_is_read() => Run(test => ExpectLinkRead(
        Rotate(Renewing(test).Send(new AuthIntent.OpenEnrollment("earlier")).ExpectView<AuthView.Loading>().Send(s_link))));

    [Fact]
    public void A_renewal_whose_answer_was_lost_is_repeated_before_a_link_is_read() => Run(test => ExpectLinkRead(Rotate(Refreshing(
        Renewing(test)
            .Resolve(Answers.NetworkFailure)
            .Expect<Effect.Delay>()
            .Send(s_link)
            .Expect<Effect.Cancel>()
            .ResolveHttp("GET /v1/info", Answers.Json(Samples.ServerInfo))))));

    [Fact]
    public void A_link_is_read_even_if_the_session_that_it_waited_for_has_ended() =>
        Run(test => ExpectLinkRead(Renewing(test).Send(s_link).Resolve(Unauthenticated)));

    [Fact]
    public void Signing_out_during_a_renewal_ends_the_session_and_a_late_token_is_not_stored() => Run(test => Renewing(test)
        .Send(new AuthIntent.SignOut())
        .Expect<Effect.Cancel>()
        .Resolve<Effect.ReadValue>(new EffectOutput.StoredValue("old"))
        .ResolveHttp("POST /v1/session/logout", Answers.NetworkFailure)
        .Expect<Effect.WriteValue>(write => Assert.Null(write.Value))
        .Resolve(Answers.Json(new Tokens("access", 600, "rotated")))
        .Send(s_link)
        .ResolveHttp("GET /v1/info", Answers.Json(Samples.ServerInfo))
        .ExpectHttp("POST /v1/register/challenge"));

    private static AuthTest Restoring(AuthTest test) => Refreshing(test.Start(new AuthIntent.Start(Session: SessionMode.Token)));

    private static AuthTest Renewing(AuthTest test) =>
        Refreshing(Rotate(Restoring(test)).Resolve<Effect.Delay>(new EffectOutput.Elapsed()));

    private static AuthTest Refreshing(AuthTest test) =>
        test.Resolve<Effect.ReadValue>(new EffectOutput.StoredValue("old")).ExpectHttp("POST /v1/session/refresh");

    private static AuthTest Rotate(AuthTest test) => test
        .Resolve(Answers.Json(new Tokens("access", 600, "rotated")))
        .Expect<Effect.WriteValue>(write => Assert.Equal("rotated", write.Value))
        .Resolve<Effect.Now>(new EffectOutput.Time(DateTimeOffset.UnixEpoch))
        .ResolveHttp("GET /v1/me", Answers.Json(Samples.User));

    private static void ExpectLinkRead(AuthTest test) => test
        .ExpectHttp("POST /v1/register/challenge", """{"enrollmentToken":"token"}""")
        .Resolve(Answers.Json(Samples.CreationChallenge))
        .ExpectView<AuthView.SignedOut>(view => Assert.IsType<AuthScreen.EnrollForm>(view.Screen));
}
