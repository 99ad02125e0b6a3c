using System.Text.Json.Serialization;
using PasskeyServer.Contracts;

namespace PasskeyServer.Core;

/// <summary>An effect, and the id to resolve it by.</summary>
public sealed record EffectRequest(int Id, Effect Effect);

/// <summary>Something that the core asks its shell to do.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(Render), "render")]
[JsonDerivedType(typeof(Cancel), "cancel")]
[JsonDerivedType(typeof(Http), "http")]
[JsonDerivedType(typeof(CreatePasskey), "createPasskey")]
[JsonDerivedType(typeof(GetPasskey), "getPasskey")]
[JsonDerivedType(typeof(SignalUnknownPasskey), "signalUnknownPasskey")]
[JsonDerivedType(typeof(SignalAccount), "signalAccount")]
[JsonDerivedType(typeof(Now), "now")]
[JsonDerivedType(typeof(Delay), "delay")]
[JsonDerivedType(typeof(ReadValue), "readValue")]
[JsonDerivedType(typeof(WriteValue), "writeValue")]
public abstract record Effect
{
    private Effect()
    {
    }

    /// <summary>Whether the shell must resolve it.</summary>
    [JsonIgnore]
    public bool HasOutput => this is not (Render or Cancel or WriteValue or SignalUnknownPasskey or SignalAccount);

    public bool Accepts(EffectOutput output) => (this, output)
        is (Http, EffectOutput.HttpResponse or EffectOutput.HttpFailed)
        or (CreatePasskey, EffectOutput.PasskeyCreated or EffectOutput.PasskeyFailed)
        or (GetPasskey, EffectOutput.PasskeyAsserted or EffectOutput.PasskeyFailed)
        or (Now, EffectOutput.Time)
        or (Delay, EffectOutput.Elapsed)
        or (ReadValue, EffectOutput.StoredValue);

    /// <summary>The view may have changed: draw it again.</summary>
    public sealed record Render : Effect;

    /// <summary>Stop an earlier effect: abort its request, close its prompt or clear its timer.</summary>
    public sealed record Cancel(int RequestId) : Effect;

    /// <summary>Send a request. The shell sets the time limit.</summary>
    /// <param name="Cookies">Whether to send and keep cookies, also on another origin.</param>
    public sealed record Http(string Method, string Url, IReadOnlyDictionary<string, string> Headers, bool Cookies, string? Body = null)
        : Effect;

    /// <summary><c>navigator.credentials.create</c>, or the platform's equivalent.</summary>
    /// <param name="Conditional">Show no prompt: the password manager makes the passkey by itself, or not at all.</param>
    public sealed record CreatePasskey(CreationOptions PublicKey, bool Conditional = false, PrfInput? Prf = null) : Effect;

    /// <summary><c>navigator.credentials.get</c>, or the platform's equivalent.</summary>
    /// <param name="Conditional">Show no prompt: offer the passkeys as autofill suggestions.</param>
    public sealed record GetPasskey(RequestOptions PublicKey, bool Conditional = false, PrfInput? Prf = null) : Effect;

    /// <summary><c>signalUnknownCredential</c>: the password manager may delete this passkey. Skip it where the platform cannot.</summary>
    public sealed record SignalUnknownPasskey(string RpId, string CredentialId) : Effect;

    /// <summary><c>signalAllAcceptedCredentials</c> and <c>signalCurrentUserDetails</c>. Skip it where the platform cannot.</summary>
    public sealed record SignalAccount(SignalData Account) : Effect;

    public sealed record Now : Effect;

    public sealed record Delay(int Milliseconds) : Effect;

    public sealed record ReadValue(string Key) : Effect;

    /// <summary>Store a value, or delete it if there is none. Values are secrets, and a later read must see this write.</summary>
    public sealed record WriteValue(string Key, string? Value = null) : Effect;
}
