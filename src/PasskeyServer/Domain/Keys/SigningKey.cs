using System.Security.Cryptography;
using Microsoft.IdentityModel.Tokens;
using PasskeyServer.Contracts;

namespace PasskeyServer.Domain.Keys;

/// <summary>A public key, as RFC 7517 writes it.</summary>
internal sealed record Jwk(string Kty, string Crv, string X, string Y, string Kid, string Use, string Alg);

internal sealed record JwkSet(IReadOnlyList<Jwk> Keys);

/// <summary>An ES256 key for tokens.</summary>
internal sealed class SigningKey
{
    public SigningKey(OpenKey key)
    {
        // Never disposed: a request may still be signing when the key set is replaced.
        var ecdsa = ECDsa.Create();
        ecdsa.ImportPkcs8PrivateKey(key.Material, out _);
        var point = ecdsa.ExportParameters(includePrivateParameters: false).Q;
        Public = new Jwk("EC", "P-256", Bytes.Encode(point.X), Bytes.Encode(point.Y), key.Id, "sig", SecurityAlgorithms.EcdsaSha256);
        Credentials = new SigningCredentials(new ECDsaSecurityKey(ecdsa) { KeyId = key.Id }, SecurityAlgorithms.EcdsaSha256);
        ActiveFrom = key.ActiveFrom;
    }

    public Jwk Public { get; }

    public SigningCredentials Credentials { get; }

    public DateTime ActiveFrom { get; }

    public static byte[] Generate()
    {
        using var ecdsa = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        return ecdsa.ExportPkcs8PrivateKey();
    }
}
