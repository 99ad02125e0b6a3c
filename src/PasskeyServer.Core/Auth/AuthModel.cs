using PasskeyServer.Contracts;

namespace PasskeyServer.Core.Auth;

/// <summary>The auth app's state. A parent only holds it, and reads it through <see cref="AuthApp.View"/>.</summary>
public sealed record AuthModel
{
    internal AuthModel()
    {
    }

    internal AuthState State { get; init; } = new NotStarted();

    internal AuthIntent.Start Settings { get; init; } = new();

    internal ServerInfo? Info { get; init; }

    internal Message? Message { get; init; }

    internal CancelKey AttemptKey { get; } = new();

    internal CancelKey SessionKey { get; } = new();

    internal Server Server => new(Settings.ServerUrl.TrimEnd('/'), Settings.Session, (State as SignedIn)?.Session.Token?.Value);
}

internal abstract record AuthState;

internal sealed record NotStarted : AuthState;

internal sealed record Starting : AuthState;

internal sealed record Unreachable : AuthState;

internal sealed record SignedOut : AuthState;

/// <summary>Signed out, with a registration or sign-in under way.</summary>
internal sealed record Attempt(AuthAction Action, AttemptStep Step = AttemptStep.Preparing) : AuthState;

internal sealed record SignedIn(LiveSession Session, SessionWork Work = SessionWork.None) : AuthState;

internal enum SessionWork
{
    None,
    Checking,
    SigningOut,
}

/// <summary>A session that the server has vouched for. Only a token session has a token.</summary>
internal sealed record LiveSession(User User, AccessToken? Token = null);

internal sealed record AccessToken(string Value, TimeSpan Lifetime, DateTimeOffset ExpiresAt);
