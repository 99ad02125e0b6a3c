namespace PasskeyServer.AdminConsole;

/// <summary>What an address shows. It holds no state: it names what to read, and offers the changes and dialogs that make sense.</summary>
public abstract record Screen(Place Place)
{
    /// <summary>The app reads these on arrival, and again after every change.</summary>
    public abstract IEnumerable<Query> Reads { get; }
}
