using static PasskeyServer.Core.Tests.Account.AccountSteps;

namespace PasskeyServer.Core.Tests.Account;

public class AppTests
{
    [Fact]
    public void Apps_are_read_once_their_section_is_shown_and_again_after_a_withdrawal() => Run(test => test
        .StartSignedIn()
        .ExpectAccount(account => Assert.Null(account.Apps))
        .Send(new AccountIntent.ShowSection(AccountSection.Apps))
        .ResolveHttp("GET /v1/me/apps", Answers.Json(new Page<UserApp>([new("wiki", "Wiki")])))
        .ExpectAccount(account => Assert.Equal("Wiki", Assert.Single(account.Apps!).Name))
        .Send(new AccountIntent.WithdrawApp("wiki"))
        .ResolveHttp("DELETE /v1/me/apps/wiki", Answers.NoContent)
        .ResolveHttp("GET /v1/me/apps", Answers.Json(new Page<UserApp>([])))
        .ExpectIdle(MessageKey.AppWithdrawn)
        .ExpectAccount(account => Assert.Empty(account.Apps!)));

    [Theory]
    [InlineData("open", null, true, true, true)]
    [InlineData("open", "display", false, true, true)]
    [InlineData("open", "none", false, false, true)]
    [InlineData("email", "display", false, true, true)]
    [InlineData("email", "none", false, false, false)]
    public void Only_the_names_that_may_change_are_offered(string mode, string? editable, bool username, bool display, bool email) =>
        Run(test => test
            .Send(new AuthIntent.Start())
            .ResolveHttp(
                "GET /v1/info", Answers.Json(Samples.ServerInfo with { Registration = mode, Mail = true, EditableNames = editable }))
            .ResolveHttp("GET /v1/me", Answers.Json(Samples.User))
            .ResolvePasskeys(Samples.Passkey)
            .ExpectAccount(view =>
                Assert.Equal((username, display, email), (view.CanChangeUsername, view.CanChangeDisplayName, view.CanChangeEmail))));
}
