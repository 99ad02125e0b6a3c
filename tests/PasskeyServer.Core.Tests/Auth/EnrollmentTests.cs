using static PasskeyServer.Core.Tests.Auth.AuthSteps;

namespace PasskeyServer.Core.Tests.Auth;

public class EnrollmentTests
{
    private const string Challenge = "POST /v1/register/challenge";
    private static readonly AuthScreen s_form = new AuthScreen.EnrollForm("ada@example.org");

    [Fact]
    public void A_link_shows_its_account_and_waits_for_a_press() => Run(test => Open(test)
        .ExpectScreen(s_form)
        .ExpectNothingPending()
        .Send(new AuthIntent.Enroll())
        .ExpectHttp(Challenge, """{"enrollmentToken":"token"}""")
        .Resolve(Answers.Json(Samples.CreationChallenge))
        .Resolve<Effect.CreatePasskey>(Samples.PasskeyCreated)
        .ResolveHttp("POST /v1/register/verify", Answers.Json(Samples.SignIn, 201))
        .ExpectView<AuthView.SignedIn>());

    [Fact]
    public void A_spent_link_says_so() => Run(test => test
        .Send(new AuthIntent.OpenEnrollment("token"))
        .Start()
        .ResolveHttp(Challenge, Answers.Problem(ErrorCodes.EnrollmentInvalid))
        .ExpectScreen(new AuthScreen.InvalidLink()));

    [Theory]
    [InlineData(ErrorCodes.UsernameReserved, MessageKey.UsernameReserved)]
    [InlineData(ErrorCodes.UsernameTaken, MessageKey.UsernameTaken)]
    public void A_link_for_a_name_that_cannot_be_had_says_why_above_the_sign_in_form(string code, MessageKey message) => Run(test => test
        .Send(new AuthIntent.OpenEnrollment("token"))
        .Start()
        .ResolveHttp(Challenge, Answers.Problem(code, 409))
        .ExpectForm(message));

    [Fact]
    public void A_link_survives_an_outage() => Run(test => test
        .Send(new AuthIntent.OpenEnrollment("token"))
        .Start()
        .ResolveHttp(Challenge, Answers.NetworkFailure)
        .Send(new AuthIntent.Retry())
        .ResolveHttp("GET /v1/info", Answers.Json(Samples.ServerInfo))
        .ResolveHttp(Challenge, Answers.Json(Samples.CreationChallenge))
        .ExpectScreen(s_form));

    [Fact]
    public void A_link_comes_before_a_session_which_is_restored_if_it_is_left_unused() => Run(test => test
        .StartSignedIn()
        .Send(new AuthIntent.OpenEnrollment("token"))
        .ResolveHttp("GET /v1/info", Answers.Json(Samples.ServerInfo))
        .ResolveHttp(Challenge, Answers.Json(Samples.CreationChallenge))
        .ExpectScreen(s_form)
        .Send(new AuthIntent.ShowSignIn())
        .ResolveHttp("GET /v1/info", Answers.Json(Samples.ServerInfo))
        .ResolveHttp("GET /v1/me", Answers.Json(Samples.User))
        .ExpectView<AuthView.SignedIn>());

    [Fact]
    public void A_password_manager_can_make_the_passkey_with_no_press() => Run(test => OpenConditionally(test)
        .Resolve(Samples.PasskeyCreated)
        .ResolveHttp("POST /v1/register/verify", Answers.Json(Samples.SignIn, 201))
        .ExpectView<AuthView.SignedIn>());

    [Fact]
    public void A_password_manager_that_declines_leaves_the_form_as_it_is() => Run(test => OpenConditionally(test)
        .Resolve(new EffectOutput.PasskeyFailed(PasskeyError.Cancelled))
        .ExpectScreen(s_form)
        .ExpectForm(message: null));

    [Fact]
    public void A_press_calls_off_the_conditional_request_and_asks_for_an_ordinary_ceremony() => Run(test => OpenConditionally(test)
        .Send(new AuthIntent.Enroll())
        .Expect<Effect.Cancel>()
        .ExpectHttp(Challenge, """{"enrollmentToken":"token"}"""));

    [Fact]
    public void A_browser_without_conditional_create_is_not_asked_for_it() => Run(test => test
        .Send(new AuthIntent.OpenEnrollment("token", Conditional: true))
        .Start()
        .ExpectHttp(Challenge, """{"enrollmentToken":"token"}""")
        .Resolve(Answers.Json(Samples.CreationChallenge))
        .ExpectNothingPending());

    private static AuthTest Open(AuthTest test) =>
        test.Send(new AuthIntent.OpenEnrollment("token")).Start().ResolveHttp(Challenge, Answers.Json(Samples.CreationChallenge));

    private static AuthTest OpenConditionally(AuthTest test) => test
        .Send(new AuthIntent.OpenEnrollment("token", Conditional: true))
        .Start(new AuthIntent.Start(Device: new Device(ConditionalCreate: true)))
        .ExpectHttp(Challenge, """{"enrollmentToken":"token","mediation":"conditional"}""")
        .Resolve(Answers.Json(Samples.CreationChallenge))
        .Expect<Effect.CreatePasskey>(create => Assert.True(create.Conditional));
}
