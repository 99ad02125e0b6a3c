using PasskeyServer.Contracts;

namespace PasskeyServer.Tests.WebAuthn;

internal static class Wire
{
    public static byte[] Decode(string? text) => Bytes.TryDecode(text, out var bytes) ? bytes : throw new FormatException(text);

    /// <summary>A copy with one bit changed.</summary>
    public static byte[] Flip(byte[] bytes, int bit)
    {
        byte[] copy = [.. bytes];
        copy[bit / 8] ^= (byte)(1 << (bit % 8));
        return copy;
    }
}
