using PasskeyServer.Ui;

namespace PasskeyServer.AdminConsole.Web.Frame;

/// <summary>Runs the console's core, and keeps the address bar in step with it.</summary>
internal sealed class ConsoleShell() : CoreRunner<ConsoleEvent, ConsoleModel, ConsoleModel>(new ConsoleApp())
{
    public void Start()
    {
        Browser.WatchAddress(address => Send(new Intent.Go(Place.Parse(address))));
        Send(new Intent.Start(Place.Parse(Browser.Address()), Browser.PublicUrl));
    }

    protected override void FollowView()
    {
        if (View.Screen.Place != Place.Parse(Browser.Address()))
        {
            Browser.ShowAddress(View.Screen.Place.Address, asNewEntry: !View.ReplacesAddress);
        }
    }
}
