using System.Text.Json.Serialization;

namespace PasskeyServer.Core.Auth;

/// <summary>What someone who is signed out is looking at.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(SignInForm), "signInForm")]
[JsonDerivedType(typeof(RecoveryForm), "recoveryForm")]
[JsonDerivedType(typeof(CheckMail), "checkMail")]
[JsonDerivedType(typeof(EnrollForm), "enrollForm")]
[JsonDerivedType(typeof(InvalidLink), "invalidLink")]
public abstract record AuthScreen
{
    private AuthScreen()
    {
    }

    public sealed record SignInForm(RegistrationMode Registration) : AuthScreen;

    /// <summary>"Lost your passkey?"</summary>
    /// <param name="CanMail">Whether a link by e-mail can be offered beside recovery codes.</param>
    public sealed record RecoveryForm(bool CanMail) : AuthScreen;

    /// <summary>A link was asked for. The server does not tell whether it knows the address.</summary>
    /// <param name="SignUp">Whether the link is for a new account, which any address gets.</param>
    public sealed record CheckMail(string Address, bool SignUp) : AuthScreen;

    /// <summary>An enrollment token is open, and can add a passkey to this account.</summary>
    public sealed record EnrollForm(string Username) : AuthScreen;

    /// <summary>The enrollment token is spent, expired or mistyped.</summary>
    public sealed record InvalidLink : AuthScreen;
}

/// <summary>How the server lets people make accounts.</summary>
[JsonConverter(typeof(CamelCaseEnumConverter<RegistrationMode>))]
public enum RegistrationMode
{
    Open,
    Email,
    Invite,
}
