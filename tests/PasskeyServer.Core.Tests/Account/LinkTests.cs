using static PasskeyServer.Core.Tests.Account.AccountSteps;

namespace PasskeyServer.Core.Tests.Account;

public class LinkTests
{
    private const string Token = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";

    private static readonly RootIntent s_askFirst = new RootIntent.OpenLink("https://example.org/#verify-email=token") { AskFirst = true };

    [Theory]
    [InlineData("/%23KIND=TOKEN")]
    [InlineData("/%2523KIND%253DTOKEN")]
    [InlineData("/#KIND%3DTOKEN")]
    [InlineData("/#KIND%253dTOKEN%2526utm_source%253Dmail")]
    [InlineData("/?utm_source=mail%23KIND=TOKEN")]
    [InlineData("/#KIND=TOKEN?utm_source=mail&utm_medium=x")]
    [InlineData("/#KIND=TOKEN#utm_source=mail")]
    [InlineData("/#?utm_source=mail&amp;KIND=TOKEN")]
    [InlineData("/#/KIND=TOKEN/")]
    [InlineData("/#KIND=TOKEN).")]
    [InlineData("/#KIND=TOKEN%3E")]
    [InlineData("/#KIND=TOKEN_")]
    [InlineData("/#KIND=TOKENを開く。")]
    [InlineData("/#KIND=TOKEN%0AIt%20works%20once")]
    [InlineData("/#KIND=0123456789ABCDEF%0D%0A%20GHJKMNPQRSTVWXYZ")]
    public void A_link_works_however_it_was_rewritten(string rewritten)
    {
        RootIntent Link(string kind) =>
            new RootIntent.OpenLink($"https://example.org{rewritten.Replace("KIND", kind).Replace("TOKEN", Token)}");

        Run(test => test.Send(Link("enroll")).Start().ExpectHttp("POST /v1/register/challenge", $$"""{"enrollmentToken":"{{Token}}"}"""));
        Run(test => test.StartSignedIn().Send(Link("verify-email")).ExpectHttp("POST /v1/me/email/verify", $$"""{"token":"{{Token}}"}"""));
    }

    [Fact]
    public void Another_sites_fragment_in_the_query_is_no_link() => Run(test => test
        .StartSignedOut()
        .Send(new RootIntent.OpenLink("https://example.org/?return_to=https%3A%2F%2Fschool.example.org%2F%23enroll%3Dmaths"))
        .ExpectNoRender());

    [Fact]
    public void A_shell_that_asks_first_is_given_the_address_and_nothing_is_verified_until_it_says_so() => Run(test => test
        .Send(s_askFirst)
        .StartSignedIn()
        .ExpectHttp("POST /v1/me/email/preview", """{"token":"token"}""")
        .Resolve(Answers.Json(new EmailPreview("eve@example.org")))
        .ExpectAccount(account => Assert.Equal(
            new AccountDialog.Ask(AccountAction.VerifyEmail) { Email = "eve@example.org", Token = "token" }, account.Dialog))
        .ExpectNothingPending()
        .Send(new AccountIntent.VerifyEmail("token"))
        .ResolveHttp("POST /v1/me/email/verify", Answers.Json(Samples.User with { Email = "eve@example.org" }))
        .ExpectSignal()
        .ExpectIdle(MessageKey.EmailVerified)
        .ExpectAccount(account => Assert.Null(account.Dialog)));

    [Fact]
    public void A_dead_link_asks_nothing() => Run(test => test
        .StartSignedIn()
        .Send(s_askFirst)
        .ResolveHttp("POST /v1/me/email/preview", Answers.Problem(ErrorCodes.EnrollmentInvalid))
        .ExpectIdle(MessageKey.LinkInvalid)
        .ExpectAccount(account => Assert.Null(account.Dialog)));
}
