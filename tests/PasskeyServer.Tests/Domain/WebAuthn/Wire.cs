using System.Text.Json;
using System.Text.Json.Nodes;
using Fido2NetLib.Cbor;
using PasskeyServer.Contracts;

namespace PasskeyServer.Tests.Domain.WebAuthn;

internal static class Wire
{
    public static byte[] Decode(string? text) => Bytes.TryDecode(text, out var bytes) ? bytes : throw new FormatException(text);

    /// <summary>Standard base64 with padding, as Foundation's <c>base64EncodedString()</c> gives.</summary>
    public static string Padded(string? base64Url) => Convert.ToBase64String(Decode(base64Url));

    public static JsonNode Json(object request) =>
        JsonSerializer.SerializeToNode(request, ContractsJson.Default.GetTypeInfo(request.GetType())!)!;

    public static byte[] AuthenticatorDataOf(RegistrationCredential credential) =>
        (byte[])CborObject.Decode(Decode(credential.Response.AttestationObject))["authData"]!;

    /// <param name="statement">Encoded CBOR, which need not be well-formed.</param>
    public static RegistrationCredential WithStatement(RegistrationCredential credential, string format, byte[] statement)
    {
        var envelope = new CborMap { { "fmt", format }, { "authData", AuthenticatorDataOf(credential) }, { "attStmt", 0 } }.Encode();
        var encoded = Bytes.Encode([.. envelope[..^1], .. statement]);
        return credential with { Response = credential.Response with { AttestationObject = encoded } };
    }

    /// <summary>A copy with one bit changed.</summary>
    public static byte[] Flip(byte[] bytes, int bit)
    {
        byte[] copy = [.. bytes];
        copy[bit / 8] ^= (byte)(1 << (bit % 8));
        return copy;
    }
}
