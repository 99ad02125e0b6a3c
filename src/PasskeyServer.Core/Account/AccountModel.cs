using PasskeyServer.Contracts;
using PasskeyServer.Core.Auth;

namespace PasskeyServer.Core.Account;

internal sealed record AccountModel
{
    /// <summary>Null while nobody is signed in.</summary>
    public Connection? Connection { get; init; }

    public AccountSection Section { get; init; }

    public IReadOnlyList<Passkey>? Passkeys { get; init; }

    public IReadOnlyList<Session>? Sessions { get; init; }

    public IReadOnlyList<UserApp>? Apps { get; init; }

    public Page<AuditEvent>? Activity { get; init; }

    public Message? LoadFailure { get; init; }

    public AccountDialog? Dialog { get; init; }

    public Change? Change { get; init; }

    public Message? Message { get; init; }

    /// <summary>Whether recovery codes have been made or declined in this session.</summary>
    public bool CodesSettled { get; init; }

    public bool CountsCodes { get; init; }

    public int? CodesLeft { get; init; }

    /// <summary>Whether the codes ended with the session or the passkey that had made them.</summary>
    public bool CodesRevoked { get; init; }

    /// <summary>A link that was opened before it could be used.</summary>
    public AccountIntent.VerifyEmail? WaitingLink { get; init; }

    public CancelKey LoadKey { get; } = new();

    public CancelKey CountKey { get; } = new();

    public CancelKey CodesKey { get; } = new();

    public CancelKey ChangeKey { get; } = new();

    public CancelKey SignalKey { get; } = new();

    public Server Server => Connection?.Server ?? throw new InvalidOperationException("Nobody is signed in.");
}

/// <summary>What the account app knows of the auth app's session.</summary>
/// <param name="By">How the session began; null if it was restored.</param>
internal sealed record Connection(Server Server, ServerInfo Info, RegistrationMode Registration, User User, AuthAction? By)
{
    public static Connection? Of(AuthModel auth) => auth is { State: SignedIn(var session, var by, _), Info: { } info }
        ? new Connection(auth.Server with { UserId = session.User.Id }, info, auth.Registration, session.User, by)
        : null;
}

/// <summary>The change under way.</summary>
internal sealed record Change(
    AccountIntent Intent,
    AccountAction Action,
    string? TargetId = null,
    AttemptStep Step = AttemptStep.Preparing,
    Reauthentication Reauthentication = Reauthentication.NotNeeded)
{
    /// <summary>At any other step the server may be acting on it, so its answer has to be heard.</summary>
    public bool CanCancel => Step == AttemptStep.Prompting;
}

internal enum Reauthentication
{
    NotNeeded,
    UnderWay,
    Done,
}
