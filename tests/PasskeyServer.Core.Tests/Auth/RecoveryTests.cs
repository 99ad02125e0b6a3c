using static PasskeyServer.Core.Tests.Auth.AuthSteps;

namespace PasskeyServer.Core.Tests.Auth;

public class RecoveryTests
{
    private static readonly EffectOutput s_accepted = new EffectOutput.HttpResponse(202);

    [Theory]
    [InlineData("open", RegistrationMode.Open)]
    [InlineData("email", RegistrationMode.Email)]
    [InlineData("invite", RegistrationMode.Invite)]
    [InlineData("a_mode_from_a_later_version", RegistrationMode.Invite)]
    public void The_form_follows_the_servers_registration_mode(string name, RegistrationMode mode) => Run(test => test
        .StartSignedOut(Samples.ServerInfo with { Registration = name })
        .ExpectScreen(new AuthScreen.SignInForm(mode)));

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Mail_is_offered_only_where_the_server_can_send_it(bool mail) => Run(test => test
        .StartSignedOut(Samples.ServerInfo with { Mail = mail })
        .Send(new AuthIntent.ShowRecovery())
        .ExpectScreen(new AuthScreen.RecoveryForm(mail)));

    [Fact]
    public void A_wrong_code_keeps_the_form_and_opens_no_prompt() => Run(test => test
        .StartSignedOut()
        .Send(new AuthIntent.ShowRecovery())
        .Send(new AuthIntent.Recover(" "))
        .ExpectForm(MessageKey.CodeRequired)
        .Send(new AuthIntent.Recover(" abcd-efgh "))
        .ExpectHttp("POST /v1/register/challenge", """{"enrollmentToken":"abcd-efgh"}""")
        .Resolve(Answers.Problem(ErrorCodes.EnrollmentInvalid))
        .ExpectForm(MessageKey.CodeInvalid)
        .ExpectScreen(new AuthScreen.RecoveryForm(CanMail: false)));

    [Fact]
    public void Asking_for_a_link_needs_an_address() => Run(test => test
        .StartSignedOut()
        .Send(new AuthIntent.RequestLink("ada"))
        .ExpectForm(MessageKey.EmailInvalid)
        .Send(new AuthIntent.RequestLink(" ada@example.org"))
        .ExpectHttp("POST /v1/email/link", """{"email":"ada@example.org"}""")
        .Resolve(s_accepted)
        .ExpectScreen(new AuthScreen.CheckMail("ada@example.org", SignUp: false))
        .Send(new AuthIntent.ShowSignIn())
        .ExpectScreen(new AuthScreen.SignInForm(RegistrationMode.Open)));

    [Fact]
    public void Registering_where_sign_up_is_by_mail_asks_for_a_link() => Run(test => test
        .StartSignedOut(Samples.ServerInfo with { Registration = "email", Mail = true })
        .Send(new AuthIntent.Register("ada@example.org"))
        .ResolveHttp("POST /v1/email/link", Answers.Problem(ErrorCodes.RateLimited, 429))
        .ExpectForm(MessageKey.RateLimited)
        .Send(new AuthIntent.Register("ada@example.org"))
        .ResolveHttp("POST /v1/email/link", s_accepted)
        .ExpectScreen(new AuthScreen.CheckMail("ada@example.org", SignUp: true)));
}
