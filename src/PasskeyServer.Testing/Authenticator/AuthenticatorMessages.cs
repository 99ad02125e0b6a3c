using System.Buffers.Binary;
using System.Formats.Cbor;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.Json.Nodes;
using PasskeyServer.Contracts;

namespace PasskeyServer.Testing;

/// <summary>Encodes what a browser and an authenticator send.</summary>
internal static class AuthenticatorMessages
{
    public static byte[] ClientData(string type, byte[] challenge, string origin, AuthenticatorBehavior behavior)
    {
        var members = new JsonObject
        {
            ["type"] = type,
            ["challenge"] = Bytes.Encode(challenge),
            ["origin"] = behavior.Origin ?? origin,
            ["crossOrigin"] = behavior.CrossOrigin,
        };
        if (behavior.TopOrigin is { } topOrigin)
        {
            members["topOrigin"] = topOrigin;
        }

        var json = members.ToJsonString();
        return Encoding.UTF8.GetBytes(behavior.EditClientData?.Invoke(json) ?? json);
    }

    /// <param name="made">The new credential, in a registration.</param>
    public static byte[] AuthenticatorData(string rpId, uint signCount, SoftwareCredential? made, AuthenticatorBehavior behavior)
    {
        var flags = (behavior.UserPresent ? 0x01 : 0)
            | (behavior.UserVerified ? 0x04 : 0)
            | (behavior.BackupEligible ? 0x08 : 0)
            | (behavior.BackedUp ? 0x10 : 0)
            | (made is null ? 0 : 0x40)
            | (behavior.Extensions is null ? 0 : 0x80);
        var counter = new byte[sizeof(uint)];
        BinaryPrimitives.WriteUInt32BigEndian(counter, signCount);
        var aaguid = behavior.Aaguid.ToByteArray(bigEndian: true);
        byte[] credential = made is null
            ? []
            : [.. aaguid, (byte)(made.Id.Length >> 8), (byte)made.Id.Length, .. made.Id, .. made.PublicKey];

        var rpIdHash = SHA256.HashData(Encoding.UTF8.GetBytes(behavior.RpId ?? rpId));
        byte[] data = [.. rpIdHash, (byte)flags, .. counter, .. credential, .. behavior.Extensions ?? []];
        return behavior.EditAuthenticatorData?.Invoke(data) ?? data;
    }

    public static byte[] ToSign(byte[] authenticatorData, byte[] clientData) => [.. authenticatorData, .. SHA256.HashData(clientData)];

    public static byte[] AttestationObject(byte[] authenticatorData, byte[] clientData, IReadOnlyList<X509Certificate2>? chain)
    {
        var writer = new CborWriter(CborConformanceMode.Ctap2Canonical, convertIndefiniteLengthEncodings: true);
        writer.WriteStartMap(null);
        writer.WriteTextString("fmt");
        writer.WriteTextString(chain is null ? "none" : "packed");
        writer.WriteTextString("attStmt");
        writer.WriteStartMap(null);
        if (chain is not null)
        {
            WritePackedStatement(writer, ToSign(authenticatorData, clientData), chain);
        }

        writer.WriteEndMap();
        writer.WriteTextString("authData");
        writer.WriteByteString(authenticatorData);
        writer.WriteEndMap();
        return writer.Encode();
    }

    private static void WritePackedStatement(CborWriter writer, byte[] toSign, IReadOnlyList<X509Certificate2> chain)
    {
        using var key = (chain.Count > 0 ? chain[0].GetECDsaPrivateKey() : null)
            ?? throw new ArgumentException("The first attestation certificate needs a P-256 private key.", nameof(chain));
        writer.WriteTextString("alg");
        writer.WriteInt32((int)PasskeyAlgorithm.ES256);
        writer.WriteTextString("sig");
        writer.WriteByteString(key.SignData(toSign, HashAlgorithmName.SHA256, DSASignatureFormat.Rfc3279DerSequence));
        writer.WriteTextString("x5c");
        writer.WriteStartArray(chain.Count);
        foreach (var certificate in chain)
        {
            writer.WriteByteString(certificate.RawData);
        }

        writer.WriteEndArray();
    }
}
