using System.Text.Json.Serialization;

namespace PasskeyServer.Contracts;

// Only the members that the server reads are declared; any others are ignored. Client extension results are left out
// on purpose: they are unsigned, and a PRF output among them must never be forwarded by a client built on these types.

/// <summary>WebAuthn Level 3's <c>RegistrationResponseJSON</c>. Bytes are base64url or base64, padded or not.</summary>
public sealed record RegistrationCredential(AttestationResponse Response, string? Id = null, string? RawId = null, string? Type = null);

public sealed record AttestationResponse(
    [property: JsonPropertyName("clientDataJSON")] string ClientDataJson,
    string AttestationObject,
    IReadOnlyList<string>? Transports = null);

/// <summary>WebAuthn Level 3's <c>AuthenticationResponseJSON</c>. Bytes are base64url or base64, padded or not.</summary>
public sealed record AssertionCredential(AssertionResponse Response, string? Id = null, string? RawId = null, string? Type = null);

public sealed record AssertionResponse(
    [property: JsonPropertyName("clientDataJSON")] string ClientDataJson,
    string AuthenticatorData,
    string Signature,
    string? UserHandle = null);
