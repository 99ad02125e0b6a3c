using static PasskeyServer.Core.Tests.Auth.AuthSteps;

namespace PasskeyServer.Core.Tests.Auth;

/// <summary>The core beside a form that signs people in by itself.</summary>
public class AdoptedSessionTests
{
    private static readonly AuthIntent.Start s_ignoringSession = new() { IgnoreSession = true };

    [Fact]
    public void A_start_that_ignores_the_session_shows_the_form_without_asking_for_one() =>
        Run(test => test.Start(s_ignoringSession).ExpectForm(message: null));

    [Fact]
    public void A_session_that_began_outside_is_taken_up_though_the_one_before_was_ignored() => Run(test => test
        .Start(s_ignoringSession)
        .Send(new AuthIntent.AdoptSession())
        .ResolveHttp("GET /v1/info", Answers.Json(Samples.ServerInfo))
        .ResolveHttp("GET /v1/me", Answers.Json(Samples.User))
        .ExpectView<AuthView.SignedIn>());

    [Fact]
    public void A_session_that_cannot_be_taken_up_is_said_to_have_ended() =>
        Run(test => test.Send(new AuthIntent.AdoptSession()).StartSignedOut().ExpectForm(MessageKey.SessionEnded));

    [Fact]
    public void An_account_that_was_registered_outside_is_offered_recovery_codes() => AppTest.Run(RootApp.Instance, test => test
        .Send(new RootIntent.Auth(new AuthIntent.AdoptSession(Registered: true)))
        .Send(new RootIntent.Auth(new AuthIntent.Start()))
        .ResolveHttp("GET /v1/info", Answers.Json(Samples.ServerInfo))
        .ResolveHttp("GET /v1/me", Answers.Json(Samples.User))
        .ExpectHttp("GET /v1/me/passkeys")
        .ExpectView<RootView>(view => Assert.True(view.Account?.OfferRecoveryCodes)));
}
