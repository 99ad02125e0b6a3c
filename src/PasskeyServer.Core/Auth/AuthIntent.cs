using System.Text.Json.Serialization;

namespace PasskeyServer.Core.Auth;

/// <summary>Anything that the auth app handles. A parent passes these on; only an <see cref="AuthIntent"/> can be made outside.</summary>
public abstract record AuthEvent
{
    private protected AuthEvent()
    {
    }
}

/// <summary>The events that a shell sends. One that does not fit the moment, such as a second click, is ignored.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(Start), "start")]
[JsonDerivedType(typeof(Retry), "retry")]
[JsonDerivedType(typeof(Register), "register")]
[JsonDerivedType(typeof(SignIn), "signIn")]
[JsonDerivedType(typeof(CancelAttempt), "cancelAttempt")]
[JsonDerivedType(typeof(CheckSession), "checkSession")]
[JsonDerivedType(typeof(SignOut), "signOut")]
public abstract record AuthIntent : AuthEvent
{
    private AuthIntent()
    {
    }

    /// <summary>The first event: reads the server's settings and restores the session, if there is one.</summary>
    /// <param name="ServerUrl">The server's address; empty for the page's own origin.</param>
    public sealed record Start(string ServerUrl = "", SessionMode Session = SessionMode.Cookie) : AuthIntent;

    /// <summary>Starts again after the server could not be reached.</summary>
    public sealed record Retry : AuthIntent;

    public sealed record Register(string Username, string? DisplayName = null) : AuthIntent;

    /// <param name="Username">Blank or absent to let the person pick any of their passkeys.</param>
    public sealed record SignIn(string? Username = null) : AuthIntent;

    /// <summary>Gives up a registration or sign-in, unless its passkey is already on the way to the server.</summary>
    public sealed record CancelAttempt : AuthIntent;

    /// <summary>Asks whether the session still stands, and renews its access token. Send it when the app wakes.</summary>
    public sealed record CheckSession : AuthIntent;

    public sealed record SignOut : AuthIntent;
}

[JsonConverter(typeof(CamelCaseEnumConverter<SessionMode>))]
public enum SessionMode
{
    /// <summary>An HttpOnly cookie: for pages on the server's own site.</summary>
    Cookie,

    /// <summary>A refresh token kept through the key-value effects: for other sites and native apps.</summary>
    Token,
}
