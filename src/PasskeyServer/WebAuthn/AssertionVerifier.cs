using PasskeyServer.Contracts;
using PasskeyServer.Http;
using PasskeyServer.Settings;

namespace PasskeyServer.WebAuthn;

/// <summary>A sign-in's claims. None is proved until <see cref="AssertionVerifier.IsSignedBy"/> says so.</summary>
/// <param name="UserHandle">Never signed: it only has to agree with the stored credential.</param>
internal sealed record Assertion(
    byte[] CredentialId,
    byte[]? UserHandle,
    uint SignCount,
    bool BackupEligible,
    bool BackedUp,
    bool UserVerified,
    byte[] SignedBytes,
    byte[] Signature);

/// <summary>WebAuthn 7.2, but for the steps that need the stored credential's owner and counter.</summary>
internal static class AssertionVerifier
{
    private const string DataField = "response.authenticatorData";

    /// <summary>Makes every check that needs no stored key, so that a wrong request costs no database read.</summary>
    public static Outcome<Assertion> Read(AssertionCredential credential, Expectation expected, WebAuthnSettings settings)
    {
        var response = credential.Response;
        if (CredentialIds.Read(credential.Id, credential.RawId, credential.Type).Failed(out var id, out var error)
            || ClientData.Verify(response.ClientDataJson, ClientData.Get, expected, settings).Failed(out var clientDataHash, out error))
        {
            return error;
        }

        if (!Bytes.TryDecode(response.AuthenticatorData, out var raw))
        {
            return Refusals.NotBase64(DataField);
        }

        // Only a registration may go without the user: autofill still needs a touch.
        var prompted = expected.Conditional ? expected with { Conditional = false } : expected;
        if (AuthenticatorData.Verify(raw, DataField, prompted, settings.RpId).Failed(out var data, out error))
        {
            return error;
        }

        if (!Bytes.TryDecode(response.Signature, out var signature))
        {
            return Refusals.NotBase64("response.signature");
        }

        if (!Bytes.TryDecode(response.UserHandle ?? "", out var userHandle))
        {
            return Refusals.NotBase64("response.userHandle");
        }

        return new Assertion(
            id,
            userHandle.Length == 0 ? null : userHandle,
            data.SignCount,
            data.BackupEligible,
            data.BackedUp,
            data.UserVerified,
            [.. raw, .. clientDataHash],
            signature);
    }

    public static bool IsSignedBy(Assertion assertion, byte[] cosePublicKey) =>
        !CoseKeys.Parse(cosePublicKey).Failed(out var key, out _) && key.Verifies(assertion.SignedBytes, assertion.Signature);
}
