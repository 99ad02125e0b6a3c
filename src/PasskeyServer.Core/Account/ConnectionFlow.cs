using PasskeyServer.Contracts;
using PasskeyServer.Core.Auth;

namespace PasskeyServer.Core.Account;

/// <summary>Follows the auth app's session. Nothing of one person's account outlives their session.</summary>
internal static class ConnectionFlow
{
    public static AccountStep? Update(AccountEvent e, AccountModel model) => e switch
    {
        SessionChanged(var connection) when connection?.User.Id == model.Connection?.User.Id => Follow(model, connection),
        SessionChanged(null) => (new AccountModel(), StopAll(model)),
        SessionChanged({ } connection) => Open(model, connection),

        AccountIntent.VerifyEmail link when model.Connection is null || model.Change is not null =>
            (model with { WaitingLink = link }, Command<AccountEvent>.None),
        _ => null,
    };

    /// <summary>The auth app decides whether the session is over: a token that has merely expired is renewed.</summary>
    public static Command<AccountEvent> CheckSessionIf(bool inDoubt) =>
        inDoubt ? Command.Of<AccountEvent>(new TellAuth(new AuthIntent.CheckSession())) : Command<AccountEvent>.None;

    public static Command<AccountEvent> UseWaitingLink(AccountModel model) =>
        model.WaitingLink is { } link ? Command.Of<AccountEvent>(link) : Command<AccountEvent>.None;

    /// <summary>Tells the password manager the account's names and passkeys as the server has them now.</summary>
    public static Command<AccountEvent> Signal(AccountModel model) => model.Server.Get<SignalData>("/v1/me/signals")
        .Then(read => read.Value is { } data ? Command.Notify<AccountEvent>(new Effect.SignalAccount(data)) : Command<AccountEvent>.None)
        .Replacing(model.SignalKey);

    // A list that was refused for an expired access token can be read with the new one.
    private static AccountStep Follow(AccountModel model, Connection? connection) =>
        model.LoadFailure is not null && connection?.Server != model.Connection?.Server
            ? ListFlow.Reload(model with { Connection = connection })
            : (model with { Connection = connection }, Command<AccountEvent>.None);

    private static AccountStep Open(AccountModel before, Connection connection)
    {
        var model = new AccountModel
        {
            Connection = connection,
            Message = connection.By switch
            {
                AuthAction.Recover => new Message(MessageKey.Recovered, Tone.Success),
                null when before.Connection is not null => new Message(MessageKey.AccountChanged, Tone.Info),
                _ => null,
            },
        };

        // After a sign-in, this device learns of what was changed on others.
        var signal = connection.By is AuthAction.SignIn or AuthAction.Recover ? Signal(model) : Command<AccountEvent>.None;
        return (model, Command.All(StopAll(before), ListFlow.Read(model), signal, UseWaitingLink(before)));
    }

    private static Command<AccountEvent> StopAll(AccountModel model) => Command.All(
        Command.Cancel<AccountEvent>(model.LoadKey),
        Command.Cancel<AccountEvent>(model.CountKey),
        Command.Cancel<AccountEvent>(model.CodesKey),
        Command.Cancel<AccountEvent>(model.ChangeKey),
        Command.Cancel<AccountEvent>(model.SignalKey));
}
