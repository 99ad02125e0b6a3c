using System.Formats.Asn1;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Fido2NetLib.Cbor;
using PasskeyServer.Contracts;

namespace PasskeyServer.Tests.Domain.WebAuthn;

/// <summary>Gives a registration a key of its own, and attests it as each kind of hardware would (WebAuthn 8.3 to 8.8).</summary>
internal sealed class Statements : IDisposable
{
    private const int CredentialIdAt = 55;

    private readonly ECDsa _key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
    private readonly RegistrationCredential _credential;
    private readonly X509Certificate2[] _issuers;
    private readonly ECPoint _point;
    private readonly byte[] _id;
    private readonly byte[] _data;
    private readonly byte[] _clientDataHash;

    /// <param name="issuers">The one that signs the attestation certificate, and then whichever else the statement brings along.</param>
    public Statements(RegistrationCredential credential, params X509Certificate2[] issuers)
    {
        (_credential, _issuers, _id, _point) = (credential, issuers, Wire.Decode(credential.Id), _key.ExportParameters(false).Q);
        byte[] cose = [0xA5, 0x01, 0x02, 0x03, 0x26, 0x20, 0x01, 0x21, 0x58, 0x20, .. _point.X!, 0x22, 0x58, 0x20, .. _point.Y!];
        _data = [.. Wire.AuthenticatorDataOf(credential)[..(CredentialIdAt + _id.Length)], .. cose];
        _clientDataHash = SHA256.HashData(Wire.Decode(credential.Response.ClientDataJson));
    }

    /// <summary>Further extensions for the attestation certificate.</summary>
    public X509Extension[] Extensions { get; init; } = [];

    public bool OmitsIssuers { get; init; }

    private byte[] Signed => [.. _data, .. _clientDataHash];

    /// <param name="dataOf">Sends the statement with another registration's authenticator data.</param>
    public RegistrationCredential Attest(string format, Statements? dataOf = null)
    {
        var statement = format switch
        {
            "apple" => Apple(),
            "android-key" => Android(),
            "fido-u2f" => U2f(),
            _ => Tpm(),
        };
        var sender = dataOf ?? this;
        var envelope = Bytes.Encode(new CborMap { { "fmt", format }, { "attStmt", statement }, { "authData", sender._data } }.Encode());
        return sender._credential with { Response = sender._credential.Response with { AttestationObject = envelope } };
    }

    public void Dispose() => _key.Dispose();

    private static byte[] Sign(ECDsa key, byte[] data) =>
        key.SignData(data, HashAlgorithmName.SHA256, DSASignatureFormat.Rfc3279DerSequence);

    private static byte[] Sized(byte[] bytes) => [(byte)(bytes.Length >> 8), (byte)bytes.Length, .. bytes];

    private static X509Extension Extension(string oid, bool critical, Action<AsnWriter> write)
    {
        var der = new AsnWriter(AsnEncodingRules.DER);
        using (der.PushSequence())
        {
            write(der);
        }

        return new X509Extension(oid, der.Encode(), critical);
    }

    private static void Tagged(AsnWriter der, int tag, Action write)
    {
        using (der.PushSequence(new Asn1Tag(TagClass.ContextSpecific, tag)))
        {
            write();
        }
    }

    private CborMap Apple()
    {
        var nonce = Extension("1.2.840.113635.100.8.2", false, der => Tagged(der, 1, () => der.WriteOctetString(SHA256.HashData(Signed))));
        return new CborMap { { "x5c", Chain("CN=Credential", new PublicKey(_key), nonce) } };
    }

    private CborMap Android()
    {
        var description = Extension("1.3.6.1.4.1.11129.2.1.17", false, der =>
        {
            // Two versions, each with the security level of a trusted environment.
            Array.ForEach<byte[]>([[2, 1, 3], [10, 1, 1], [2, 1, 4], [10, 1, 1]], value => der.WriteEncodedValue(value));
            der.WriteOctetString(_clientDataHash);
            der.WriteOctetString([]);
            der.PushSequence().Dispose();
            using (der.PushSequence())
            {
                // Its purpose is to sign, and its origin is the device.
                Tagged(der, 1, () => der.WriteEncodedValue([0x31, 3, 2, 1, 2]));
                Tagged(der, 702, () => der.WriteInteger(0));
            }
        });
        var chain = Chain("CN=Android Keystore Key", new PublicKey(_key), description);
        return new CborMap { { "alg", -7 }, { "sig", Sign(_key, Signed) }, { "x5c", chain } };
    }

    private CborMap U2f()
    {
        using var batch = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        byte[] signed = [0, .. _data[..32], .. _clientDataHash, .. _id, 4, .. _point.X!, .. _point.Y!];
        return new CborMap { { "sig", Sign(batch, signed) }, { "x5c", new CborArray { Chain("CN=U2F", new PublicKey(batch))[0] } } };
    }

    // As Windows Hello's: an RSA identity key with no subject, whose name and policies are critical extensions.
    private CborMap Tpm()
    {
        using var identity = RSA.Create(2048);
        byte[] area = [0, 0x23, 0, 0x0B, 0, 4, 0, 0x72, 0, 0, 0, 0x10, 0, 0x10, 0, 3, 0, 0x10, .. Sized(_point.X!), .. Sized(_point.Y!)];
        byte[] info =
        [
            0xFF, .. "TCG"u8, 0x80, 0x17, .. Sized([]), .. Sized(SHA256.HashData(Signed)), .. new byte[25],
            .. Sized([0, 0x0B, .. SHA256.HashData(area)]), .. Sized([]),
        ];
        var device = new X500DistinguishedNameBuilder();
        device.Add("2.23.133.2.1", "id:494E5443", UniversalTagNumber.UTF8String);
        device.Add("2.23.133.2.2", "Model", UniversalTagNumber.UTF8String);
        device.Add("2.23.133.2.3", "id:00020000", UniversalTagNumber.UTF8String);
        var chain = Chain(
            "",
            new PublicKey(identity),
            Extension("2.5.29.17", true, der => Tagged(der, 4, () => der.WriteEncodedValue(device.Build().RawData))),
            Extension("2.5.29.32", true, der => der.WriteEncodedValue([0x30, 5, 6, 3, 0x2A, 3, 4])),
            Extension("2.5.29.37", false, der => der.WriteObjectIdentifier("2.23.133.8.3")));
        var signature = identity.SignData(info, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        return new CborMap
        {
            { "ver", "2.0" }, { "alg", -257 }, { "x5c", chain }, { "sig", signature }, { "certInfo", info }, { "pubArea", area },
        };
    }

    private CborArray Chain(string subject, PublicKey key, params X509Extension[] extensions)
    {
        var request = new CertificateRequest(new X500DistinguishedName(subject), key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(false, false, 0, critical: true));
        Array.ForEach([.. extensions, .. Extensions], request.CertificateExtensions.Add);
        using var issuerKey = _issuers[0].GetECDsaPrivateKey()!;
        var now = DateTimeOffset.UtcNow;
        using var leaf = request.Create(
            _issuers[0].SubjectName, X509SignatureGenerator.CreateForECDsa(issuerKey), now.AddDays(-1), now + TestAuthority.Lifetime, [1]);
        var chain = new CborArray();
        Array.ForEach<X509Certificate2>(OmitsIssuers ? [leaf] : [leaf, .. _issuers], certificate => chain.Add(certificate.RawData));
        return chain;
    }
}
