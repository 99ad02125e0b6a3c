using System.Formats.Cbor;
using Fido2NetLib.Cbor;
using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Domain.WebAuthn;

/// <summary>A registration's envelope (WebAuthn 6.5.4), taken apart so that Fido2 can judge the ceremony without the statement.</summary>
/// <param name="Statement">Still encoded: unless attestation is required, nothing in it is read, so nothing in it can block.</param>
internal sealed record AttestationObject(string? Format, ReadOnlyMemory<byte> Statement, byte[] AuthenticatorData)
{
    public const string Field = "response.attestationObject";

    public static Outcome<AttestationObject> Parse(string encoded)
    {
        if (!Bytes.TryDecode(encoded, out var bytes))
        {
            return Refusals.NotBase64(Field);
        }

        try
        {
            return Read(bytes) is { } envelope ? envelope : Refusals.Malformed(Field, "must be one CBOR map with one authData");
        }
        catch (Exception e) when (e is CborContentException or InvalidOperationException)
        {
            return Refusals.Malformed(Field, "is not a well-formed CBOR map of at most 64 levels");
        }
    }

    /// <summary>The envelope that a browser makes when it withholds the statement.</summary>
    public static byte[] WithoutStatement(byte[] authenticatorData) =>
        new CborMap { { "fmt", "none" }, { "attStmt", new CborMap() }, { "authData", authenticatorData } }.Encode();

    // CborReader skips a value without recursion, and refuses more than 64 levels.
    private static AttestationObject? Read(byte[] bytes)
    {
        string? format = null;
        byte[]? authenticatorData = null;
        ReadOnlyMemory<byte> statement = default;

        var reader = new CborReader(bytes, CborConformanceMode.Lax);
        reader.ReadStartMap();
        while (reader.PeekState() != CborReaderState.EndMap)
        {
            switch (reader.ReadTextString())
            {
                case "fmt" when format is null:
                    format = reader.ReadTextString();
                    break;
                case "attStmt" when statement.IsEmpty:
                    statement = reader.ReadEncodedValue();
                    break;
                case "authData" when authenticatorData is null:
                    authenticatorData = reader.ReadByteString();
                    break;
                case "fmt" or "attStmt" or "authData":
                    return null;
                default:
                    reader.SkipValue();
                    break;
            }
        }

        reader.ReadEndMap();
        return authenticatorData is null || reader.BytesRemaining > 0 ? null : new AttestationObject(format, statement, authenticatorData);
    }
}
