namespace PasskeyServer.Contracts;

/// <summary>WebAuthn Level 3's <c>PublicKeyCredentialCreationOptionsJSON</c>.</summary>
public sealed record CreationOptions(
    RelyingPartyEntity Rp,
    UserEntity User,
    string Challenge,
    IReadOnlyList<CredentialParameters> PubKeyCredParams,
    int Timeout,
    IReadOnlyList<CredentialDescriptor> ExcludeCredentials,
    AuthenticatorSelection AuthenticatorSelection,
    string Attestation,
    CreationExtensions Extensions,
    IReadOnlyList<string>? Hints = null);

/// <summary>WebAuthn Level 3's <c>PublicKeyCredentialRequestOptionsJSON</c>.</summary>
public sealed record RequestOptions(
    string Challenge,
    int Timeout,
    string RpId,
    IReadOnlyList<CredentialDescriptor> AllowCredentials,
    string UserVerification,
    IReadOnlyList<string>? Hints = null);

public sealed record RelyingPartyEntity(string Id, string Name);

/// <param name="Id">The user handle: opaque, and not the user's id.</param>
public sealed record UserEntity(string Id, string Name, string DisplayName);

public sealed record CredentialParameters(string Type, int Alg);

public sealed record CredentialDescriptor(string Type, string Id, IReadOnlyList<string>? Transports = null);

public sealed record AuthenticatorSelection(string ResidentKey, bool RequireResidentKey, string UserVerification);

public sealed record CreationExtensions(bool CredProps);
