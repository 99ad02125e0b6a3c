using System.Security.Cryptography;
using Microsoft.IdentityModel.Tokens;
using PasskeyServer.Contracts;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Keys;

/// <summary>A public EC key, as RFC 7517 writes it.</summary>
internal sealed record Jwk(string Kty, string Crv, string X, string Y, string Kid, string Use, string Alg);

internal sealed record JwkSet(IReadOnlyList<Jwk> Keys);

internal sealed record RsaJwk(string Kty, string N, string E, string Kid, string Use, string Alg);

/// <summary>An ES256 or RS256 key for tokens. It is never disposed: a request may still be signing when the key set is replaced.</summary>
/// <param name="Public">A <see cref="Jwk"/> or an <see cref="RsaJwk"/>.</param>
internal sealed record SigningKey(object Public, SigningCredentials Credentials, DateTime ActiveFrom)
{
    public static SigningKey OpenEc(OpenKey key)
    {
        var ecdsa = ECDsa.Create();
        ecdsa.ImportPkcs8PrivateKey(key.Material, out _);
        var point = ecdsa.ExportParameters(includePrivateParameters: false).Q;
        var jwk = new Jwk("EC", "P-256", Bytes.Encode(point.X), Bytes.Encode(point.Y), key.Id, "sig", SecurityAlgorithms.EcdsaSha256);
        return new SigningKey(jwk, new SigningCredentials(new ECDsaSecurityKey(ecdsa) { KeyId = key.Id }, jwk.Alg), key.ActiveFrom);
    }

    public static SigningKey OpenRsa(OpenKey key)
    {
        var rsa = RSA.Create();
        rsa.ImportPkcs8PrivateKey(key.Material, out _);
        var numbers = rsa.ExportParameters(includePrivateParameters: false);
        var jwk = new RsaJwk(
            "RSA", Bytes.Encode(numbers.Modulus), Bytes.Encode(numbers.Exponent), key.Id, "sig", SecurityAlgorithms.RsaSha256);
        return new SigningKey(jwk, new SigningCredentials(new RsaSecurityKey(rsa) { KeyId = key.Id }, jwk.Alg), key.ActiveFrom);
    }

    public static byte[] Generate(KeyPurpose purpose)
    {
        using AsymmetricAlgorithm key = purpose == KeyPurpose.RsaSigning ? RSA.Create(2048) : ECDsa.Create(ECCurve.NamedCurves.nistP256);
        return key.ExportPkcs8PrivateKey();
    }
}
