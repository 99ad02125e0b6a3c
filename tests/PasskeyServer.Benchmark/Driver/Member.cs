using System.Buffers.Text;
using System.Formats.Cbor;
using System.Security.Cryptography;
using System.Text;

namespace PasskeyServer.Benchmark.Driver;

/// <summary>A user with one device-bound passkey. Names and ids are kept as the bytes that go on the wire.</summary>
internal sealed class Member(int number)
{
    // A multiplier that is odd scatters the names over the index, and keeps them distinct.
    public byte[] Username { get; } = Encoding.UTF8.GetBytes($"{unchecked((uint)number * 2_654_435_761):x8}@example.org");

    public byte[] CredentialId { get; } = RandomId();

    public byte[] UserHandle { get; set; } = RandomId();

    public KeyPair Key { get; set; } = KeyPair.For(number);

    public uint Counter { get; set; }

    public byte[] Id { get; set; } = [];

    public byte[] Cookie { get; set; } = [];

    public byte[] RefreshToken { get; set; } = [];

    private static byte[] RandomId()
    {
        Span<byte> id = stackalloc byte[32];
        Random.Shared.NextBytes(id);
        return Base64Url.EncodeToUtf8(id);
    }
}

internal sealed class KeyPair
{
    /// <summary>Making a key costs more than a sign-in, so further accounts use the same keys again.</summary>
    public const int Distinct = 10_000;

    private static readonly KeyPair?[] s_made = new KeyPair[Distinct];

    private KeyPair()
    {
        var point = Private.ExportParameters(includePrivateParameters: false).Q;
        var cose = new CborWriter();
        cose.WriteStartMap(5);
        // Key type EC2, algorithm ES256, curve P-256, and then x.
        foreach (var number in (int[])[1, 2, 3, -7, -1, 1, -2])
        {
            cose.WriteInt32(number);
        }

        cose.WriteByteString(point.X!);
        cose.WriteInt32(-3);
        cose.WriteByteString(point.Y!);
        cose.WriteEndMap();
        Public = cose.Encode();
    }

    public ECDsa Private { get; } = ECDsa.Create(ECCurve.NamedCurves.nistP256);

    /// <summary>In COSE form.</summary>
    public byte[] Public { get; }

    public static KeyPair For(int account) => s_made[account % Distinct] ??= new KeyPair();

    public static void MakeAll()
    {
        for (var i = 0; i < Distinct; i++)
        {
            For(i);
        }
    }
}
