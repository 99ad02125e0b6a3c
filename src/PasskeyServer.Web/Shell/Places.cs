using PasskeyServer.Core;
using PasskeyServer.Core.Account;
using PasskeyServer.Core.Auth;

namespace PasskeyServer.Web.Shell;

/// <summary>Gives each screen and tab a fragment and a history entry, so that Back, Forward, a reload and a bookmark find it.</summary>
internal sealed class Places
{
    private const string First = "";
    private const string Recovery = "recovery";

    private Type? _state;
    private string? _shown;

    /// <summary>What takes the core to the place that the address names, if it is elsewhere.</summary>
    public static RootIntent? WayToAddress(RootView view) => (Browser.CurrentPlace(), view) switch
    {
        (null, _) => null,
        (var place, { Account.Section: var section }) when SectionAt(place) is var named && named != section =>
            new RootIntent.Account(new AccountIntent.ShowSection(named)),
        (Recovery, { Auth: AuthView.SignedOut }) => Of(view) == Recovery ? null : new RootIntent.Auth(new AuthIntent.ShowRecovery()),
        (_, { Auth: AuthView.SignedOut }) => Of(view) == First ? null : new RootIntent.Auth(new AuthIntent.ShowSignIn()),
        _ => null,
    };

    /// <summary>When a session begins or ends, the address leads. Otherwise the view does, and a move is a new entry.</summary>
    /// <returns>What to send before the view is drawn.</returns>
    public RootIntent? Follow(RootView view)
    {
        var arrived = _state != view.Auth.GetType();
        _state = view.Auth.GetType();
        if (arrived && WayToAddress(view) is { } way)
        {
            return way;
        }

        var (place, address) = (Of(view), Browser.CurrentPlace());
        if (place is not null && address is not null && place != address && (arrived || place != _shown))
        {
            Browser.ShowPlace(place, asNewEntry: !arrived);
        }

        _shown = place;
        return null;
    }

    // The screens of a link keep the link's address.
    private static string? Of(RootView view) => view switch
    {
        { Account.Section: var section } => Of(section),
        { Auth: AuthView.SignedOut { Screen: AuthScreen.SignInForm } } => First,
        { Auth: AuthView.SignedOut { Screen: AuthScreen.RecoveryForm or AuthScreen.CheckMail } } => Recovery,
        _ => null,
    };

    private static string Of(AccountSection section) => section == default ? First : section.ToString().ToLowerInvariant();

    private static AccountSection SectionAt(string place) => Array.Find(Enum.GetValues<AccountSection>(), section => Of(section) == place);
}
