using System.Formats.Asn1;
using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Domain.WebAuthn;

internal static class Signatures
{
    public static readonly ApiError Invalid = new(
        ErrorCodes.SignatureInvalid,
        "response.signature was not made by this passkey over this response. Send the response as the authenticator gave it.");

    /// <summary>Whether it is a DER sequence of two integers and no more. Fido2 overlooks a wrong tag and extra bytes.</summary>
    public static bool HasEcdsaShape(ReadOnlyMemory<byte> signature)
    {
        try
        {
            var whole = new AsnReader(signature, AsnEncodingRules.DER);
            var pair = whole.ReadSequence();
            pair.ReadIntegerBytes();
            pair.ReadIntegerBytes();
            return !pair.HasData && !whole.HasData;
        }
        catch (AsnContentException)
        {
            return false;
        }
    }
}
