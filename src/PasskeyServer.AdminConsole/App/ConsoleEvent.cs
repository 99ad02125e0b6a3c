namespace PasskeyServer.AdminConsole;

public abstract record ConsoleEvent;

/// <summary>What the shell may send.</summary>
public abstract record Intent : ConsoleEvent
{
    public sealed record Start(Place Place, string PublicUrl) : Intent;

    /// <param name="Username">Empty, unless the passkey is one that cannot name its own account.</param>
    public sealed record SignIn(string Username = "") : Intent;

    public sealed record SignOut : Intent;

    public sealed record CancelPrompt : Intent;

    public sealed record Go(Place Place) : Intent;

    /// <summary>Goes to a place that is still being typed: it is read after a pause, and makes no entry in the history.</summary>
    public sealed record Search(Place Place) : Intent;

    public sealed record NextPage(string Cursor) : Intent;

    public sealed record Refresh : Intent;

    public sealed record Open(Dialog Dialog) : Intent;

    /// <summary>The open dialog, with what has been typed.</summary>
    public sealed record Edit(Dialog Dialog) : Intent;

    public sealed record Submit : Intent;

    public sealed record Close : Intent;

    /// <summary>Makes a change that needs no question.</summary>
    public sealed record Run(Change Change) : Intent;

    public sealed record Dismiss : Intent;
}

internal sealed record SessionFound(ApiResult<AdminSession> Result) : ConsoleEvent;

internal sealed record SessionDeleted(ApiFailure? Failure) : ConsoleEvent;

internal sealed record Challenged(ApiResult<RequestChallengeResponse> Result) : ConsoleEvent;

internal sealed record Prompted(string Ceremony, EffectOutput Output) : ConsoleEvent;

internal sealed record Verified(ApiResult<AdminSession> Result) : ConsoleEvent;

internal sealed record Fetched(string Path, ApiResult<object> Result) : ConsoleEvent;

internal sealed record Changed(ApiResult<Outcome> Result) : ConsoleEvent;
