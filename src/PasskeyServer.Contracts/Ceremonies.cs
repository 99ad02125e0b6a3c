namespace PasskeyServer.Contracts;

/// <summary>Begins a registration: of a new account by <c>Username</c>, or on the account that <c>EnrollmentToken</c> is for.</summary>
/// <param name="Mediation"><c>conditional</c> asks for an automatic upgrade; it needs an enrollment token.</param>
/// <param name="Hints">WebAuthn hints, in order of preference: <c>client-device</c>, <c>security-key</c>, <c>hybrid</c>.</param>
public sealed record RegisterChallengeRequest(
    string? Username = null,
    string? DisplayName = null,
    string? EnrollmentToken = null,
    string? Mediation = null,
    IReadOnlyList<string>? Hints = null);

/// <summary>Begins a sign-in. Without a username, any discoverable passkey may answer.</summary>
public sealed record LoginChallengeRequest(string? Username = null, IReadOnlyList<string>? Hints = null);

/// <summary>The options for <c>navigator.credentials.create</c>, and the opaque value to send back with its result.</summary>
public sealed record CreationChallengeResponse(string Ceremony, CreationOptions PublicKey);

/// <summary>The options for <c>navigator.credentials.get</c>, and the opaque value to send back with its result.</summary>
public sealed record RequestChallengeResponse(string Ceremony, RequestOptions PublicKey);

/// <param name="Name">What to call the passkey; its provider's name by default.</param>
/// <param name="Session">One of <see cref="SessionModes"/>.</param>
public sealed record RegisterVerifyRequest(string Ceremony, RegistrationCredential Credential, string? Name = null, string? Session = null);

/// <param name="Session">One of <see cref="SessionModes"/>.</param>
public sealed record LoginVerifyRequest(string Ceremony, AssertionCredential Credential, string? Session = null);

/// <summary>The answer to a successful registration or sign-in.</summary>
/// <param name="ExpiresIn">The access token's lifetime in seconds.</param>
public sealed record SignIn(User User, Passkey Passkey, string AccessToken, int ExpiresIn, string? RefreshToken = null);

/// <summary>How a client holds its session.</summary>
public static class SessionModes
{
    /// <summary>The default: a refresh token in the answer, and no cookie.</summary>
    public const string Token = "token";

    /// <summary>An HttpOnly cookie, and no refresh token.</summary>
    public const string Cookie = "cookie";
}
