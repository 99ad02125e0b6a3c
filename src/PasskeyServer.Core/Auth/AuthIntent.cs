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
[JsonDerivedType(typeof(OpenEnrollment), "openEnrollment")]
[JsonDerivedType(typeof(Enroll), "enroll")]
[JsonDerivedType(typeof(ShowRecovery), "showRecovery")]
[JsonDerivedType(typeof(ShowSignIn), "showSignIn")]
[JsonDerivedType(typeof(Recover), "recover")]
[JsonDerivedType(typeof(RequestLink), "requestLink")]
[JsonDerivedType(typeof(CancelAttempt), "cancelAttempt")]
[JsonDerivedType(typeof(CheckSession), "checkSession")]
[JsonDerivedType(typeof(SignOut), "signOut")]
[JsonDerivedType(typeof(AdoptSession), "adoptSession")]
public abstract record AuthIntent : AuthEvent
{
    private AuthIntent()
    {
    }

    /// <summary>The first event: reads the server's settings and restores the session, if there is one.</summary>
    /// <param name="ServerUrl">The server's address; empty for the page's own origin.</param>
    /// <param name="Device">What the browser or platform can do; by default, prompts and nothing more.</param>
    /// <param name="Prf">Asks for PRF secrets at every registration and sign-in, autofill included.</param>
    public sealed record Start(string ServerUrl = "", SessionMode Session = SessionMode.Cookie, Device? Device = null, PrfInput? Prf = null)
        : AuthIntent
    {
        /// <summary>Starts signed out even where there is a session: for a new passkey check, or another account.</summary>
        public bool? IgnoreSession { get; init; }
    }

    /// <summary>
    /// Takes up a session that began outside the core, as in the drop-in form, and goes on as after a sign-in of its own.
    /// It may come before <see cref="Start"/>.
    /// </summary>
    /// <param name="Registered">Whether the account was made just now.</param>
    public sealed record AdoptSession(bool Registered = false) : AuthIntent;

    /// <summary>Starts again after the server could not be reached.</summary>
    public sealed record Retry : AuthIntent;

    /// <summary>Makes an account. Where the server signs people up by e-mail, it has a link mailed to the username instead.</summary>
    /// <param name="Hints">In order of preference: <c>client-device</c>, <c>security-key</c>, <c>hybrid</c>.</param>
    public sealed record Register(string Username, string? DisplayName = null, IReadOnlyList<string>? Hints = null) : AuthIntent;

    /// <param name="Username">Blank or absent to let the person pick any of their passkeys.</param>
    /// <param name="Hints">In order of preference: <c>client-device</c>, <c>security-key</c>, <c>hybrid</c>.</param>
    public sealed record SignIn(string? Username = null, IReadOnlyList<string>? Hints = null) : AuthIntent;

    /// <summary>Shows which account an enrollment token is for, and spends nothing. It may come before <see cref="Start"/>.</summary>
    /// <param name="Conditional">Also let the password manager make the passkey by itself, as after a sign-in with a password.</param>
    public sealed record OpenEnrollment(string Token, bool Conditional = false) : AuthIntent;

    /// <summary>Makes a passkey with the open enrollment token.</summary>
    public sealed record Enroll(IReadOnlyList<string>? Hints = null) : AuthIntent;

    public sealed record ShowRecovery : AuthIntent;

    /// <summary>Leaves any other screen, and lets go of an open enrollment token.</summary>
    public sealed record ShowSignIn : AuthIntent;

    /// <summary>Makes a new passkey with a recovery code.</summary>
    public sealed record Recover(string Code) : AuthIntent;

    /// <summary>Has a recovery link mailed to a verified address.</summary>
    public sealed record RequestLink(string Email) : AuthIntent;

    /// <summary>Gives up a registration or sign-in, unless its passkey is already on the way to the server.</summary>
    public sealed record CancelAttempt : AuthIntent;

    /// <summary>Send it when the app wakes: checks the session and renews its access token, or renews a stale autofill offer.</summary>
    public sealed record CheckSession : AuthIntent;

    public sealed record SignOut : AuthIntent;
}

/// <param name="Passkeys">Whether there is a WebAuthn API at all.</param>
/// <param name="Autofill">Whether it can offer passkeys as autofill suggestions.</param>
/// <param name="ConditionalCreate">Whether it can make a passkey without a prompt.</param>
/// <param name="Origin">A web page's own origin, so that a wrong address can be explained.</param>
public sealed record Device(bool Passkeys = true, bool Autofill = false, bool ConditionalCreate = false, string? Origin = null);

[JsonConverter(typeof(CamelCaseEnumConverter<SessionMode>))]
public enum SessionMode
{
    /// <summary>An HttpOnly cookie: for pages on the server's own site.</summary>
    Cookie,

    /// <summary>A refresh token kept through the key-value effects: for other sites and native apps.</summary>
    Token,
}
