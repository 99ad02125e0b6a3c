using PasskeyServer.Domain.WebAuthn;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Commands.Doctor;

internal static class AttestationChecks
{
    public static async Task<Finding[]> RunAsync(AttestationSettings attestation, DateTimeOffset now)
    {
        if (attestation.Metadata is null)
        {
            return [];
        }

        if (!attestation.Required)
        {
            return [Finding.Warn("fido_mds decides nothing while attestation is none.", "Set attestation to required, or unset fido_mds.")];
        }

        try
        {
            await MetadataSource.LoadAsync(attestation, now);
            return [Finding.Ok("The metadata at fido_mds can be read, and its signature holds.")];
        }
        catch (InvalidDataException fault)
        {
            return [Finding.Fail($"The metadata at fido_mds cannot be used: {fault.Message}", "Check fido_mds and fido_mds_roots.")];
        }
    }
}
