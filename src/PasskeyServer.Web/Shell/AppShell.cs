using PasskeyServer.Core;
using PasskeyServer.Core.Account;
using PasskeyServer.Core.Auth;
using PasskeyServer.Ui;

namespace PasskeyServer.Web.Shell;

/// <summary>Runs the core of the sign-in and account screens, and tells it what happens in the page.</summary>
internal sealed class AppShell(string serverUrl) : CoreRunner<RootEvent, RootModel, RootView>(RootApp.Instance)
{
    private readonly Places _places = new();

    public async Task StartAsync()
    {
        Browser.WatchSignIns(registered => Send(new AuthIntent.AdoptSession(registered)));
        using var page = await Browser.Surroundings();
        Browser.WatchAddress(url => Send(Places.WayToAddress(View) ?? Link(url)));
        Interop.WatchWaking(() =>
        {
            Send(new AuthIntent.CheckSession());
            Send(new AccountIntent.Refresh());
        });
        Send(Link(Browser.Address()));

        // Autofill is the form's to offer.
        var (passkeys, conditionalCreate) = (page.GetPropertyAsBoolean("passkeys"), page.GetPropertyAsBoolean("conditionalCreate"));
        var device = new Device(passkeys, Autofill: false, conditionalCreate, page.GetPropertyAsString("origin"));
        var session = page.GetPropertyAsBoolean("cookies") ? SessionMode.Cookie : SessionMode.Token;
        Send(new AuthIntent.Start(serverUrl, session, device) { IgnoreSession = page.GetPropertyAsBoolean("fresh") });
    }

    public void Send(AuthIntent intent) => Send(new RootIntent.Auth(intent));

    public void Send(AccountIntent intent) => Send(new RootIntent.Account(intent));

    protected override void FollowView()
    {
        if (_places.Follow(View) is { } way)
        {
            Send(way);
        }
    }

    private static RootIntent.OpenLink Link(string url) => new(url) { AskFirst = true };
}
