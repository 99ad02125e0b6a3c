using System.Buffers.Text;
using System.Diagnostics.CodeAnalysis;

namespace PasskeyServer.Contracts;

/// <summary>Bytes as text: written as unpadded base64url, read as base64url or base64, padded or not.</summary>
public static class Bytes
{
    public static string Encode(ReadOnlySpan<byte> bytes) => Base64Url.EncodeToString(bytes);

    public static bool TryDecode(string? text, [NotNullWhen(true)] out byte[]? bytes)
    {
        bytes = null;
        if (text is null)
        {
            return false;
        }

        var url = text.Replace('+', '-').Replace('/', '_');
        if (!Base64Url.IsValid(url))
        {
            return false;
        }

        try
        {
            bytes = Base64Url.DecodeFromChars(url);
            return true;
        }
        catch (FormatException)
        {
            // IsValid lets through some endings that the decoder refuses.
            return false;
        }
    }
}
