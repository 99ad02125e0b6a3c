using System.Security.Cryptography;
using System.Text;

namespace PasskeyServer.Features.OpenId;

/// <summary>What a device shows and a person types: eight consonants, which spell no word and hold 34 bits (RFC 8628 6.1).</summary>
internal sealed record UserCode(string Letters)
{
    private const string Alphabet = "BCDFGHJKLMNPQRSTVWXZ";
    private const int Length = 8;

    public string Text => Letters.Insert(Length / 2, "-");

    public static UserCode New() => new(RandomNumberGenerator.GetString(Alphabet, Length));

    /// <summary>Case, width, spaces and dashes do not matter.</summary>
    public static UserCode? Parse(string typed) =>
        string.Concat(typed.Where(char.IsLetterOrDigit)).Normalize(NormalizationForm.FormKC).ToUpperInvariant() is { Length: Length } text
            ? new(text)
            : null;

    public byte[] Hash() => SHA256.HashData(Encoding.UTF8.GetBytes(Letters));
}
