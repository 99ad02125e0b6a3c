using System.Text.Json.Serialization;
using PasskeyServer.Contracts;

namespace PasskeyServer.Core;

/// <summary>What came of an effect.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(HttpResponse), "httpResponse")]
[JsonDerivedType(typeof(HttpFailed), "httpFailed")]
[JsonDerivedType(typeof(PasskeyCreated), "passkeyCreated")]
[JsonDerivedType(typeof(PasskeyAsserted), "passkeyAsserted")]
[JsonDerivedType(typeof(PasskeyFailed), "passkeyFailed")]
[JsonDerivedType(typeof(Time), "time")]
[JsonDerivedType(typeof(Elapsed), "elapsed")]
[JsonDerivedType(typeof(StoredValue), "storedValue")]
public abstract record EffectOutput
{
    private EffectOutput()
    {
    }

    /// <summary>An answer, whatever its status.</summary>
    public sealed record HttpResponse(int Status, string Body = "") : EffectOutput;

    /// <summary>No answer came. The server may still have acted on the request.</summary>
    public sealed record HttpFailed : EffectOutput;

    public sealed record PasskeyCreated(RegistrationCredential Credential, PrfOutput? Prf = null) : EffectOutput;

    public sealed record PasskeyAsserted(AssertionCredential Credential, PrfOutput? Prf = null) : EffectOutput;

    public sealed record PasskeyFailed(PasskeyError Error) : EffectOutput;

    public sealed record Time(DateTimeOffset Now) : EffectOutput;

    public sealed record Elapsed : EffectOutput;

    public sealed record StoredValue(string? Value = null) : EffectOutput;
}

[JsonConverter(typeof(CamelCaseEnumConverter<PasskeyError>))]
public enum PasskeyError
{
    /// <summary>The prompt was dismissed, timed out or never appeared. Browsers do not say which.</summary>
    Cancelled,

    /// <summary>The authenticator already holds a passkey for this account.</summary>
    AlreadyRegistered,

    /// <summary>The page or app may not use passkeys of this relying party.</summary>
    WrongOrigin,

    Unsupported,
    Unknown,
}
