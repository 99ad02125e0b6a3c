using PasskeyServer.Contracts;
using PasskeyServer.Core.Account;
using PasskeyServer.Core.Auth;

namespace PasskeyServer.Core;

internal static class Links
{
    public static RootIntent? Read(RootIntent.OpenLink open) => AccountLink.Read(open.Url) switch
    {
        { Kind: AccountLink.Enroll } link => new RootIntent.Auth(new AuthIntent.OpenEnrollment(link.Token, link.Conditional)),
        { } link => new RootIntent.Account(new AccountIntent.VerifyEmail(link.Token) { AskFirst = open.AskFirst }),
        null => null,
    };
}
