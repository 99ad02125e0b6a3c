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

    /// <summary>What is shown while signed out; null for the sign-in form.</summary>
    internal AuthScreen? Screen { get; init; }

    internal AuthIntent.OpenEnrollment? Enrollment { get; init; }

    /// <summary>How the session began that is about to be taken up from outside the core.</summary>
    internal AuthAction? Adopting { get; init; }

    /// <summary>A refresh is unanswered, so the stored token may be spent. Unless that is settled soon, the session is lost.</summary>
    internal bool TokenInDoubt { get; init; }

    /// <summary>When the challenge behind the autofill offer has to be replaced.</summary>
    internal DateTimeOffset? RenewAutofillAt { get; init; }

    /// <summary>Names what runs while signed out: an attempt, or else a conditional request. Browsers allow only one at a time.</summary>
    internal CancelKey AttemptKey { get; } = new();

    internal CancelKey SessionKey { get; } = new();

    internal Device Device => Settings.Device ?? new();

    internal RegistrationMode Registration => Info?.Registration switch
    {
        "open" => RegistrationMode.Open,
        "email" => RegistrationMode.Email,
        _ => RegistrationMode.Invite,
    };

    internal Server Server => new(Settings.ServerUrl.TrimEnd('/'), Settings.Session, (State as SignedIn)?.Session.Token?.Value);
}

internal abstract record AuthState;

internal sealed record NotStarted : AuthState;

internal sealed record Starting(bool Checking = false) : AuthState;

internal sealed record Unreachable : AuthState;

/// <summary>Passkeys cannot work in this browser or at this address.</summary>
internal sealed record Unusable : AuthState;

internal sealed record SignedOut : AuthState;

/// <summary>Signed out, with a registration or sign-in under way.</summary>
internal sealed record Attempt(AuthAction Action, AttemptStep Step = AttemptStep.Preparing) : AuthState;

/// <param name="By">How the session began; null if it was restored.</param>
internal sealed record SignedIn(LiveSession Session, AuthAction? By, SessionWork Work = SessionWork.None) : AuthState;

internal enum SessionWork
{
    None,
    Checking,
    SigningOut,
}

/// <summary>A session that the server has vouched for. Only a token session has a token.</summary>
internal sealed record LiveSession(User User, AccessToken? Token = null, PrfOutput? Prf = null);

internal sealed record AccessToken(string Value, TimeSpan Lifetime, DateTimeOffset ExpiresAt);
