using System.Buffers.Binary;
using System.Buffers.Text;
using System.Formats.Cbor;
using System.Security.Cryptography;
using System.Text;

namespace PasskeyServer.Benchmark.Driver;

/// <summary>The browser's and the authenticator's part in a ceremony.</summary>
internal abstract class Ceremony(int port) : Flow
{
    protected const byte PresentAndVerified = 0x05;

    protected static readonly byte[] RpIdHash = SHA256.HashData("localhost"u8);

    private readonly byte[] _origin = Encoding.ASCII.GetBytes($"http://localhost:{port}");
    private readonly Text _clientData = new();
    private readonly Text _body = new();

    /// <summary>How Passkey Server is asked to hand the session over.</summary>
    public string? Session { get; init; }

    /// <summary>Gets the last answer of each ceremony that succeeded.</summary>
    public Action<Connection, Member>? Keep { get; init; }

    protected abstract ReadOnlySpan<byte> ChallengePath { get; }

    protected abstract ReadOnlySpan<byte> VerifyPath { get; }

    protected abstract ReadOnlySpan<byte> Type { get; }

    protected abstract bool NamesTheUser { get; }

    public override void Begin(Connection connection, Member account) => connection.Post(
        ChallengePath, NamesTheUser ? _body.Clear().Add("{\"username\":\""u8).Add(account.Username).Add("\"}"u8).Written : "{}"u8);

    public override Progress Continue(Connection connection, Member account, int answers)
    {
        if (!connection.Succeeded)
        {
            return Progress.Failed;
        }

        if (answers == 1)
        {
            AnswerChallenge(connection, account);
            return Progress.Waiting;
        }

        Keep?.Invoke(connection, account);

        // Identity answers with a cookie alone.
        return SucceededIf(connection.Body.IsEmpty ? !connection.Cookie.IsEmpty : connection.Body.IndexOf(account.Username) >= 0);
    }

    protected abstract void AddResponse(Text body, Member account, ReadOnlySpan<byte> options, ReadOnlySpan<byte> clientData);

    /// <summary>Sends the server's state back as it came: in the body for Passkey Server, in a cookie for the baselines.</summary>
    private void AnswerChallenge(Connection connection, Member account)
    {
        var options = connection.Body;
        var state = Text.Between(options, "\"ceremony\":\""u8, "\""u8);
        _clientData.Clear().Add("{\"type\":\""u8).Add(Type).Add("\",\"challenge\":\""u8)
            .Add(Text.Between(options, "\"challenge\":\""u8, "\""u8))
            .Add("\",\"origin\":\""u8).Add(_origin).Add("\",\"crossOrigin\":false}"u8);

        _body.Clear();
        if (!state.IsEmpty)
        {
            _body.Add("{\"ceremony\":\""u8).Add(state)
                .Add(Session is null ? [] : Encoding.ASCII.GetBytes($"\",\"session\":\"{Session}")).Add("\",\"credential\":"u8);
        }

        _body.Add("{\"id\":\""u8).Add(account.CredentialId).Add("\",\"rawId\":\""u8).Add(account.CredentialId)
            .Add("\",\"type\":\"public-key\",\"authenticatorAttachment\":\"platform\",\"clientExtensionResults\":{},"u8)
            .Add("\"response\":{\"clientDataJSON\":\""u8).AddBase64(_clientData.Written).Add("\","u8);
        AddResponse(_body, account, options, _clientData.Written);
        connection.Post(VerifyPath, _body.Add(state.IsEmpty ? "}}"u8 : "}}}"u8).Written, connection.Cookie);
    }
}

internal sealed class SignInCeremony(int port, bool named) : Ceremony(port)
{
    private const int AuthenticatorDataLength = 37;

    protected override ReadOnlySpan<byte> ChallengePath => "/v1/login/challenge"u8;

    protected override ReadOnlySpan<byte> VerifyPath => "/v1/login/verify"u8;

    protected override ReadOnlySpan<byte> Type => "webauthn.get"u8;

    protected override bool NamesTheUser => named;

    protected override void AddResponse(Text body, Member account, ReadOnlySpan<byte> options, ReadOnlySpan<byte> clientData)
    {
        Span<byte> signed = stackalloc byte[AuthenticatorDataLength + SHA256.HashSizeInBytes];
        RpIdHash.CopyTo(signed);
        signed[RpIdHash.Length] = PresentAndVerified;
        BinaryPrimitives.WriteUInt32BigEndian(signed[(RpIdHash.Length + 1)..], ++account.Counter);
        SHA256.HashData(clientData, signed[AuthenticatorDataLength..]);

        Span<byte> signature = stackalloc byte[80];
        var length = account.Key.Private.SignData(signed, signature, HashAlgorithmName.SHA256, DSASignatureFormat.Rfc3279DerSequence);
        body.Add("\"authenticatorData\":\""u8).AddBase64(signed[..AuthenticatorDataLength])
            .Add("\",\"signature\":\""u8).AddBase64(signature[..length])
            .Add("\",\"userHandle\":\""u8).Add(account.UserHandle).Add("\""u8);
    }
}

internal sealed class RegistrationCeremony(int port) : Ceremony(port)
{
    private const byte HasCredential = 0x40;

    protected override ReadOnlySpan<byte> ChallengePath => "/v1/register/challenge"u8;

    protected override ReadOnlySpan<byte> VerifyPath => "/v1/register/verify"u8;

    protected override ReadOnlySpan<byte> Type => "webauthn.create"u8;

    protected override bool NamesTheUser => true;

    protected override void AddResponse(Text body, Member account, ReadOnlySpan<byte> options, ReadOnlySpan<byte> clientData)
    {
        account.UserHandle = Text.Between(Text.Between(options, "\"user\":{"u8, "}"u8), "\"id\":\""u8, "\""u8).ToArray();
        var id = Base64Url.DecodeFromUtf8(account.CredentialId);
        var counterAndAaguid = new byte[4 + 16];

        var attestation = new CborWriter();
        attestation.WriteStartMap(3);
        attestation.WriteTextString("fmt");
        attestation.WriteTextString("none");
        attestation.WriteTextString("attStmt");
        attestation.WriteStartMap(0);
        attestation.WriteEndMap();
        attestation.WriteTextString("authData");
        attestation.WriteByteString(
            [.. RpIdHash, PresentAndVerified | HasCredential, .. counterAndAaguid, 0, (byte)id.Length, .. id, .. account.Key.Public]);
        attestation.WriteEndMap();
        body.Add("\"transports\":[\"internal\"],\"attestationObject\":\""u8).AddBase64(attestation.Encode()).Add("\""u8);
    }
}
