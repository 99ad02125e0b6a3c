using System.Text.Json.Serialization;
using PasskeyServer.Contracts;

namespace PasskeyServer.Core.Auth;

[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(Loading), "loading")]
[JsonDerivedType(typeof(Unavailable), "unavailable")]
[JsonDerivedType(typeof(SignedOut), "signedOut")]
[JsonDerivedType(typeof(SignedIn), "signedIn")]
public abstract record AuthView
{
    private AuthView()
    {
    }

    /// <summary>The relying party's name, once the server has told it.</summary>
    public string? ServerName { get; init; }

    public Message? Message { get; init; }

    /// <summary>It is not yet known whether there is a session.</summary>
    public sealed record Loading : AuthView;

    /// <summary>Nobody can sign in here and now; the message says why.</summary>
    public sealed record Unavailable(bool CanRetry) : AuthView;

    /// <param name="Busy">What is under way, if anything.</param>
    public sealed record SignedOut(AuthScreen Screen, AuthProgress? Busy = null) : AuthView;

    /// <param name="AccessToken">In a token session, the token for calls to your own backend. It is renewed before it expires.</param>
    /// <param name="Prf">The secrets that the passkey gave when this session began. A restored session has none.</param>
    public sealed record SignedIn(
        User User,
        bool SigningOut,
        string? AccessToken = null,
        DateTimeOffset? AccessTokenExpiresAt = null,
        PrfOutput? Prf = null) : AuthView;
}

public sealed record AuthProgress(AuthAction Action, AttemptStep Step, bool CanCancel);

[JsonConverter(typeof(CamelCaseEnumConverter<AuthAction>))]
public enum AuthAction
{
    Register,
    SignIn,
    Enroll,
    Recover,
    RequestLink,
}

[JsonConverter(typeof(CamelCaseEnumConverter<AttemptStep>))]
public enum AttemptStep
{
    /// <summary>Waiting for the server, before any prompt.</summary>
    Preparing,

    /// <summary>Waiting for the person and their authenticator.</summary>
    Prompting,

    /// <summary>Waiting for the server's verdict.</summary>
    Verifying,
}
