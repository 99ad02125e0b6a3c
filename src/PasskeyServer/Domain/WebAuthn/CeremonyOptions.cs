using PasskeyServer.Contracts;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Domain.WebAuthn;

/// <summary>The options that begin a ceremony, in the form that every browser, phone and password manager takes.</summary>
internal sealed class CeremonyOptions
{
    private readonly CredentialParameters[] _algorithms =
        [.. Algorithms.Offered.Select(algorithm => new CredentialParameters(CredentialIds.PublicKeyType, (int)algorithm))];

    public CreationOptions Creation(
        WebAuthnSettings settings,
        Expectation expected,
        UserEntity user,
        IReadOnlyList<CredentialDescriptor> exclude,
        IReadOnlyList<string>? hints) => new(
            new RelyingPartyEntity(settings.RpId, settings.RpName),
            // Windows cannot hand a ceremony to a phone without a display name.
            string.IsNullOrWhiteSpace(user.DisplayName) ? user with { DisplayName = user.Name } : user,
            Bytes.Encode(expected.Challenge),
            _algorithms,
            Timeout(settings),
            exclude,
            new AuthenticatorSelection(ResidentKey: "required", RequireResidentKey: true, UserVerification(expected)),
            settings.Attestation.Required ? "direct" : "none",
            // We do not read the answer, but Firefox on Android needs to be asked.
            new CreationExtensions(CredProps: true),
            Known(hints));

    [System.Diagnostics.CodeAnalysis.SuppressMessage("Performance", "CA1822", Justification = "One service gives both kinds of options.")]
    public RequestOptions Request(
        WebAuthnSettings settings,
        Expectation expected,
        IReadOnlyList<CredentialDescriptor> allow,
        IReadOnlyList<string>? hints) =>
        new(Bytes.Encode(expected.Challenge), Timeout(settings), settings.RpId, allow, UserVerification(expected), Known(hints));

    private static int Timeout(WebAuthnSettings settings) => (int)Math.Min(settings.CeremonyTtl.TotalMilliseconds, int.MaxValue);

    private static string UserVerification(Expectation expected) => expected.MustVerifyUser ? "required" : "preferred";

    private static string[]? Known(IReadOnlyList<string>? hints) =>
        hints?.Where(hint => hint is "client-device" or "security-key" or "hybrid").Distinct().ToArray() is [_, ..] known ? known : null;
}
