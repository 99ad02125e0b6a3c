using PasskeyServer.Core.Auth;

namespace PasskeyServer.AdminConsole;

public enum Access
{
    Unknown,
    SignedOut,
    SignedIn,
}

/// <summary>The console's state. Its public members are the view.</summary>
public sealed record ConsoleModel
{
    public Access Access { get; internal init; }

    /// <summary>Who is signed in, or was until the session ran out.</summary>
    public User? Me { get; internal init; }

    public string PublicUrl { get; internal init; } = "";

    public Screen Screen { get; internal init; } = Routes.ScreenAt(Place.Home);

    /// <summary>Whether the screen's address takes the place of the last one in the browser's history.</summary>
    public bool ReplacesAddress { get; internal init; } = true;

    public Dialog? Dialog { get; internal init; }

    public Note? Note { get; internal init; }

    /// <summary>The passkey check under way: a sign-in, or one that a change waits for.</summary>
    public AttemptStep? Check { get; internal init; }

    /// <summary>The name of the change under way. There is one at a time.</summary>
    public string? Busy => Work?.Change.Name;

    /// <summary>The page of the list before this one, if the admin came by it.</summary>
    public Place? PreviousPage => PagesBefore.GetValueOrDefault(Screen.Place.Address);

    internal Work? Work { get; init; }

    /// <summary>By the query's path.</summary>
    internal IReadOnlyDictionary<string, Slot> Slots { get; init; } = new Dictionary<string, Slot>();

    internal IReadOnlyDictionary<string, Place> PagesBefore { get; init; } = new Dictionary<string, Place>();

    public Reading<T> Read<T>(Query<T> query)
        where T : class => Slots.GetValueOrDefault(query.Path) is { } slot
            ? new(slot.Value as T, slot.Loading, slot.Failure)
            : new(null, Loading: true, null);

    internal Step And(params Command<ConsoleEvent>[] commands) => (this, Command.All(commands));
}

/// <param name="Checked">Whether a passkey was already asked for on its behalf.</param>
internal sealed record Work(Change Change, Place From, bool Checked = false);

/// <param name="Key">Calls off the request that fills it.</param>
/// <param name="Screen">The path of the screen that asked for it.</param>
internal sealed record Slot(CancelKey Key, string Screen, object? Value, bool Loading = true, Note? Failure = null);
