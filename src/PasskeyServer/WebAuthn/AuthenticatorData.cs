using System.Buffers.Binary;
using System.Formats.Cbor;
using System.Security.Cryptography;
using System.Text;
using PasskeyServer.Contracts;
using PasskeyServer.Http;

namespace PasskeyServer.WebAuthn;

/// <summary>The credential that a registration's authenticator data carries.</summary>
internal sealed record AttestedCredential(Guid Aaguid, byte[] Id, ReadOnlyMemory<byte> PublicKey);

/// <summary>What the authenticator signs (WebAuthn 6.1), kept as the bytes that it sent.</summary>
internal readonly record struct AuthenticatorData(byte[] Raw, AttestedCredential? Credential)
{
    private const int FlagsAt = 32;
    private const int SignCountAt = 33;
    private const int HeaderLength = 37;
    private const int AaguidLength = 16;

    private static RpIdHash? _lastRpId;

    [Flags]
    private enum Flags : byte
    {
        UserPresent = 0x01,
        UserVerified = 0x04,
        BackupEligible = 0x08,
        BackedUp = 0x10,
        HasCredential = 0x40,
        HasExtensions = 0x80,
    }

    public bool UserPresent => Has(Flags.UserPresent);

    public bool UserVerified => Has(Flags.UserVerified);

    public bool BackupEligible => Has(Flags.BackupEligible);

    public bool BackedUp => Has(Flags.BackedUp);

    public uint SignCount => BinaryPrimitives.ReadUInt32BigEndian(Raw.AsSpan(SignCountAt));

    /// <param name="field">Where the bytes were in the request, for messages.</param>
    public static Outcome<AuthenticatorData> Verify(byte[] raw, string field, Expectation expected, string rpId)
    {
        if (Parse(raw, field).Failed(out var data, out var error))
        {
            return error;
        }

        if (!raw.AsSpan().StartsWith(HashOf(rpId)))
        {
            return new ApiError(ErrorCodes.RpIdMismatch, $"The passkey is for another site. This server's rp_id is '{rpId}'.");
        }

        if (!data.UserPresent && !expected.Conditional)
        {
            return new ApiError(ErrorCodes.UserPresenceRequired, "The authenticator did not check that a person was present. Try again.");
        }

        if (!data.UserVerified && expected is { UserVerificationRequired: true, Conditional: false })
        {
            return new ApiError(
                ErrorCodes.UserVerificationRequired,
                "The authenticator did not verify the user. Try again with a PIN, a fingerprint or a face.");
        }

        return data is { BackedUp: true, BackupEligible: false }
            ? Refusals.Malformed(field, "says that the passkey is backed up, but also that it cannot be")
            : data;
    }

    private static Outcome<AuthenticatorData> Parse(byte[] raw, string field)
    {
        if (raw.Length < HeaderLength)
        {
            return Refusals.Malformed(field, $"is shorter than {HeaderLength} bytes");
        }

        var data = new AuthenticatorData(raw, null);
        ReadOnlyMemory<byte> rest = raw.AsMemory(HeaderLength);
        if (data.Has(Flags.HasCredential))
        {
            data = data with { Credential = TakeCredential(ref rest) };
            if (data.Credential is null)
            {
                return Refusals.Malformed(field, "does not hold a whole credential id and a public key in well-formed CBOR");
            }
        }

        // We act on no extension output, and authenticators add some unasked, so any well-formed map will do.
        if (data.Has(Flags.HasExtensions) && TakeMap(ref rest) is null)
        {
            return Refusals.Malformed(field, $"has extensions that are not a well-formed CBOR map of at most {Cbor.MaxDepth} levels");
        }

        return rest.IsEmpty ? data : Refusals.Malformed(field, "has bytes that its flags do not announce");
    }

    private static AttestedCredential? TakeCredential(ref ReadOnlyMemory<byte> rest)
    {
        const int IdAt = AaguidLength + sizeof(ushort);
        var bytes = rest.Span;
        if (bytes.Length < IdAt)
        {
            return null;
        }

        var keyAt = IdAt + BinaryPrimitives.ReadUInt16BigEndian(bytes[AaguidLength..]);
        if (bytes.Length < keyAt)
        {
            return null;
        }

        rest = rest[keyAt..];
        return TakeMap(ref rest) is { } key
            ? new AttestedCredential(new Guid(bytes[..AaguidLength], bigEndian: true), bytes[IdAt..keyAt].ToArray(), key)
            : null;
    }

    private static ReadOnlyMemory<byte>? TakeMap(ref ReadOnlyMemory<byte> rest)
    {
        try
        {
            var reader = Cbor.Reader(rest);
            if (reader.PeekState() != CborReaderState.StartMap)
            {
                return null;
            }

            var map = reader.Take(rest);
            rest = rest[map.Length..];
            return map;
        }
        catch (Exception e) when (Cbor.IsFault(e))
        {
            return null;
        }
    }

    // A server has one RP ID, so remembering the last saves a hash on every sign-in.
    private static byte[] HashOf(string rpId)
    {
        var last = _lastRpId;
        if (last?.RpId != rpId)
        {
            _lastRpId = last = new RpIdHash(rpId, SHA256.HashData(Encoding.UTF8.GetBytes(rpId)));
        }

        return last.Hash;
    }

    private bool Has(Flags flag) => ((Flags)Raw[FlagsAt] & flag) != 0;

    private sealed record RpIdHash(string RpId, byte[] Hash);
}
