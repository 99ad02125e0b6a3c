using PasskeyServer.Contracts;
using PasskeyServer.Core;

namespace PasskeyServer.Testing;

/// <summary>Well-formed values for core tests; vary them with <c>with</c>. Their bytes are placeholders that no server accepts.</summary>
public static class Samples
{
    private const string RpId = "example.org";
    private const string CredentialId = "Y3JlZGVudGlhbA";
    private const string UserHandle = "aGFuZGxl";
    private static readonly DateTime s_createdAt = new(2026, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    public static ServerInfo ServerInfo { get; } = new(RpId, "Example", $"https://{RpId}", "open", Mail: false);

    public static User User { get; } = new("user-1", "ada@example.org", "Ada", s_createdAt);

    public static Passkey Passkey { get; } =
        new(CredentialId, "Laptop", $"{Guid.Empty}", ["internal"], BackupEligible: true, BackedUp: true, Attested: false, s_createdAt);

    public static SignIn SignIn { get; } = new(User, Passkey, "access-1", ExpiresIn: 600, "refresh-1");

    public static CreationChallengeResponse CreationChallenge { get; } = new("creation-ceremony", new CreationOptions(
        new RelyingPartyEntity(RpId, "Example"),
        new UserEntity(UserHandle, User.Username, User.DisplayName),
        Challenge: "Y2hhbGxlbmdl",
        [new CredentialParameters("public-key", -7)],
        Timeout: 300_000,
        ExcludeCredentials: [],
        new AuthenticatorSelection("required", RequireResidentKey: true, "required"),
        Attestation: "none",
        new CreationExtensions(CredProps: true)));

    public static RequestChallengeResponse RequestChallenge { get; } =
        new("request-ceremony", new RequestOptions("Y2hhbGxlbmdl", Timeout: 300_000, RpId, AllowCredentials: [], "required"));

    public static EffectOutput.PasskeyCreated PasskeyCreated { get; } =
        new(new RegistrationCredential(new AttestationResponse("e30", "oA", ["internal"]), CredentialId, CredentialId, "public-key"));

    public static EffectOutput.PasskeyAsserted PasskeyAsserted { get; } =
        new(new AssertionCredential(new AssertionResponse("e30", "AA", "AA", UserHandle), CredentialId, CredentialId, "public-key"));
}
