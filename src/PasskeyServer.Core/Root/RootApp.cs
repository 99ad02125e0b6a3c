using PasskeyServer.Core.Account;
using PasskeyServer.Core.Auth;

namespace PasskeyServer.Core;

/// <summary>The auth app and the account app together: all that the bundled page does. It too can be nested.</summary>
public sealed class RootApp : IApp<RootEvent, RootModel, RootView>
{
    private RootApp()
    {
    }

    public static RootApp Instance { get; } = new();

    public RootModel Initial => new(AuthApp.Instance.Initial, AccountApp.Instance.Initial);

    public RootStep Update(RootEvent e, RootModel model) => e switch
    {
        RootIntent.OpenLink open when Links.Read(open) is { } intent => Update(intent, model),
        RootIntent.Auth(var intent) => UpdateAuth(intent, model),
        RootIntent.Account(var intent) => UpdateAccount(intent, model),
        FromAuth(var inner) => UpdateAuth(inner, model),
        FromAccount(TellAuth(var inner)) => UpdateAuth(inner, model),
        FromAccount(var inner) => UpdateAccount(inner, model),
        _ => (model, Command<RootEvent>.None),
    };

    public RootView View(RootModel model)
    {
        var auth = AuthApp.Instance.View(model.Auth);
        if (model.Account.WaitingLink is not null && auth is AuthView.SignedOut { Screen: AuthScreen.SignInForm, Message: null })
        {
            auth = auth with { Message = new Message(MessageKey.SignInToVerifyEmail, Tone.Info) };
        }

        return new RootView(auth, AccountApp.Instance.View(model.Account));
    }

    private static RootStep UpdateAuth(AuthEvent e, RootModel model)
    {
        var (auth, command) = AuthApp.Instance.Update(e, model.Auth);
        var (next, followUp) = UpdateAccount(new SessionChanged(Connection.Of(auth)), model with { Auth = auth });
        return (next, Command.All(command.Map<RootEvent>(inner => new FromAuth(inner)), followUp));
    }

    private static RootStep UpdateAccount(AccountEvent e, RootModel model)
    {
        var (account, command) = AccountApp.Instance.Update(e, model.Account);
        return (model with { Account = account }, command.Map<RootEvent>(inner => new FromAccount(inner)));
    }
}

/// <summary>The root app's state; read it through <see cref="RootApp.View"/>.</summary>
public sealed record RootModel
{
    internal RootModel(AuthModel auth, AccountModel account) => (Auth, Account) = (auth, account);

    internal AuthModel Auth { get; init; }

    internal AccountModel Account { get; init; }
}

/// <param name="Account">Present while somebody is signed in.</param>
public sealed record RootView(AuthView Auth, AccountView? Account = null);
