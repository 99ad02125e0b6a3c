using PasskeyServer.Contracts;
using PasskeyServer.Domain.WebAuthn;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Users;

/// <summary>Stored rows as the API shows them.</summary>
internal static class WireForms
{
    public static User ToWire(this UserRow user) =>
        new(user.Id.ToString(), user.Username, user.DisplayName, user.CreatedAt, user.ExternalId, user.Email)
        {
            Groups = user.Memberships is [] ? null : user.Groups,
            Admin = user.Admin ? true : null,
        };

    public static Passkey ToWire(this PasskeyRow passkey) => new(
        Bytes.Encode(passkey.Id),
        passkey.Name,
        passkey.Aaguid.GetValueOrDefault().ToString(),
        passkey.Transports,
        passkey.BackupEligible ?? false,
        passkey.BackedUp ?? false,
        passkey.Attested,
        passkey.CreatedAt,
        Providers.NameOf(passkey.Aaguid.GetValueOrDefault()),
        passkey.LastUsedAt);

    public static CredentialDescriptor ToWire(this PasskeyDescriptor passkey) =>
        new(CredentialIds.PublicKeyType, Bytes.Encode(passkey.Id), passkey.Transports.Length == 0 ? null : passkey.Transports);
}
