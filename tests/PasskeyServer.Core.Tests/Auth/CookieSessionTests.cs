using static PasskeyServer.Core.Tests.Auth.AuthSteps;

namespace PasskeyServer.Core.Tests.Auth;

public class CookieSessionTests
{
    [Fact]
    public void A_session_is_restored_on_load() => Run(test => test
        .Start()
        .ExpectView<AuthView.Loading>()
        .Expect<Effect.Http>(me => Assert.Equal(("/v1/me", true), (me.Url, me.Cookies)))
        .Resolve(Answers.Json(Samples.User))
        .ExpectView<AuthView.SignedIn>(view => Assert.Equal((Samples.User, "Example"), (view.User, view.ServerName))));

    [Fact]
    public void Having_no_session_is_not_an_error() => Run(test => test.StartSignedOut().ExpectForm(message: null));

    [Fact]
    public void A_server_that_cannot_be_reached_can_be_tried_again() => Run(test => test
        .Send(new AuthIntent.Start())
        .ResolveHttp("GET /v1/info", Answers.NetworkFailure)
        .ExpectView<AuthView.Unavailable>(view => Assert.Equal((true, MessageKey.NetworkFailed), (view.CanRetry, view.Message?.Key)))
        .Send(new AuthIntent.Retry())
        .ExpectHttp("GET /v1/info"));

    [Fact]
    public void An_outage_is_not_taken_for_being_signed_out() => Run(test => test
        .Start()
        .ResolveHttp("GET /v1/me", Answers.Problem(ErrorCodes.Unavailable, 503))
        .ExpectView<AuthView.Unavailable>());

    [Fact]
    public void Signing_out_waits_for_the_server() => Run(test => test
        .StartSignedIn()
        .Send(new AuthIntent.SignOut())
        .ExpectHttp("POST /v1/session/logout", "{}")
        .ExpectView<AuthView.SignedIn>(view => Assert.True(view.SigningOut))
        .Resolve(Answers.NoContent)
        .ExpectForm(MessageKey.SignedOut));

    [Fact]
    public void A_failed_sign_out_does_not_pretend() => Run(test => test
        .StartSignedIn()
        .Send(new AuthIntent.SignOut())
        .ResolveHttp("POST /v1/session/logout", Answers.NetworkFailure)
        .ExpectView<AuthView.SignedIn>(view => Assert.Equal((false, MessageKey.NetworkFailed), (view.SigningOut, view.Message?.Key))));

    [Fact]
    public void A_session_ended_elsewhere_is_noticed_at_the_next_check() => Run(test => test
        .StartSignedIn()
        .Send(new AuthIntent.CheckSession())
        .ResolveHttp("GET /v1/me", Unauthenticated)
        .ExpectForm(MessageKey.SessionEnded));
}
