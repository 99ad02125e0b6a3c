using System.Buffers.Binary;
using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Nodes;
using NSec.Cryptography;
using PasskeyServer.Contracts;

namespace PasskeyServer.TestSupport;

/// <summary>What the operator and the users of a release have in hand: its <c>held.json</c>.</summary>
internal sealed record Held(
    Dictionary<string, string> Variables,
    Dictionary<string, string> DataFiles,
    DateTimeOffset MadeAt,
    HeldPasskey[] Passkeys,
    HeldSecret AccessToken,
    HeldSecret RefreshToken,
    string PreviousRefreshToken,
    HeldSecret Cookie,
    HeldSecret[] RecoveryCodes,
    string SpentRecoveryCode,
    HeldSecret Invitation,
    HeldSecret DeviceLink,
    JsonObject OpenLogin,
    JsonObject SpentLogin)
{
    /// <summary>Absent before 1.1.0, as are the next three.</summary>
    public HeldProvider? Provider { get; init; }

    public HeldDeliveries? Deliveries { get; init; }

    public HeldRealm? Realm { get; init; }

    public HeldRevoked? Revoked { get; init; }

    public string Origin => Variables["public_url"];
}

/// <param name="Owner">A username.</param>
internal sealed record HeldSecret(string Owner, string Secret);

/// <param name="PrivateKey">In PKCS #8 form.</param>
internal sealed record HeldPasskey(
    string Id, string UserHandle, string UserId, string Username, string Algorithm, bool Synced, uint SignCount, byte[] PrivateKey)
{
    public AssertionCredential Get(RequestOptions options, string origin, uint signCount)
    {
        var client = JsonSerializer.SerializeToUtf8Bytes(new { type = "webauthn.get", challenge = options.Challenge, origin });
        const byte PresentAndVerified = 0x05, AndBackedUp = 0x1D;
        var rpIdHash = SHA256.HashData(System.Text.Encoding.UTF8.GetBytes(options.RpId));
        byte[] data = [.. rpIdHash, Synced ? AndBackedUp : PresentAndVerified, 0, 0, 0, 0];
        BinaryPrimitives.WriteUInt32BigEndian(data.AsSpan(^sizeof(uint)), signCount);
        var signature = Sign([.. data, .. SHA256.HashData(client)]);
        var response = new AssertionResponse(
            Base64Url.EncodeToString(client), Base64Url.EncodeToString(data), Base64Url.EncodeToString(signature), UserHandle);
        return new AssertionCredential(response, Id, Id, "public-key");
    }

    private byte[] Sign(byte[] data)
    {
        if (Algorithm == "EdDSA")
        {
            using var edwards = Key.Import(SignatureAlgorithm.Ed25519, PrivateKey, KeyBlobFormat.PkixPrivateKey);
            return SignatureAlgorithm.Ed25519.Sign(edwards, data);
        }

        using AsymmetricAlgorithm key = Algorithm == "RS256" ? RSA.Create() : ECDsa.Create();
        key.ImportPkcs8PrivateKey(PrivateKey, out _);
        return key is RSA rsa
            ? rsa.SignData(data, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1)
            : ((ECDsa)key).SignData(data, HashAlgorithmName.SHA256, DSASignatureFormat.Rfc3279DerSequence);
    }
}
