using System.Buffers.Binary;
using System.Security.Cryptography;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Keys;
using PasskeyServer.Domain.WebAuthn;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Ceremonies;

/// <summary>Each has keys of its own, so a ceremony opens only where it was meant to.</summary>
internal static class Purposes
{
    public const string Register = "register";
    public const string Login = "login";
    public const string AddPasskey = "add-passkey";
    public const string Confirm = "confirm";
    public const string Console = "console";
}

/// <param name="Subject">Whom and what it is for, in a form that each purpose chooses.</param>
internal sealed record Ceremony(Expectation Expected, DateTime ExpiresAt, byte[] Subject)
{
    public const int ChallengeSize = 32;

    /// <summary>Known by its challenge, not by its text, which can be spelled in more than one way.</summary>
    public SpentCeremonyRow Spent => new(ExpiresAt, new Guid(Expected.Challenge.AsSpan(0, 16)));

    public static Ceremony Begin(Call call, byte[] subject, bool conditional = false)
    {
        var site = call.Settings.WebAuthn;
        var expected = new Expectation(RandomNumberGenerator.GetBytes(ChallengeSize), site.UserVerificationRequired, conditional);
        return new Ceremony(expected, call.Now + site.CeremonyTtl, subject);
    }
}

/// <summary>The client carries a ceremony's state, encrypted and authenticated, so that a challenge writes nothing.</summary>
internal sealed class CeremonySeal(KeyRing keys)
{
    // The layout: verification required, conditional, expiry, challenge, subject.
    private const int ExpiryAt = 2;
    private const int ChallengeAt = ExpiryAt + sizeof(long);
    private const int SubjectAt = ChallengeAt + Ceremony.ChallengeSize;

    private static readonly ApiError s_invalid = new(
        ErrorCodes.CeremonyInvalid,
        "'ceremony' is not one that this route's challenge gave. Send it back unchanged, or ask for a new one.");

    private static readonly ApiError s_expired = new(ErrorCodes.CeremonyExpired, "This ceremony has expired. Ask for a new challenge.");

    public string Seal(string purpose, Ceremony ceremony)
    {
        var state = new byte[SubjectAt + ceremony.Subject.Length];
        state[0] = Convert.ToByte(ceremony.Expected.UserVerificationRequired);
        state[1] = Convert.ToByte(ceremony.Expected.Conditional);
        BinaryPrimitives.WriteInt64BigEndian(state.AsSpan(ExpiryAt), ceremony.ExpiresAt.Ticks);
        ceremony.Expected.Challenge.CopyTo(state, ChallengeAt);
        ceremony.Subject.CopyTo(state, SubjectAt);
        return Bytes.Encode(keys.Current.Protector(purpose).Protect(state));
    }

    public Outcome<Ceremony> Open(string purpose, string text, Call call)
    {
        if (Unprotect(purpose, text) is not { } state)
        {
            return s_invalid;
        }

        var expiresAt = new DateTime(BinaryPrimitives.ReadInt64BigEndian(state.AsSpan(ExpiryAt)), DateTimeKind.Utc);
        return call.Now < expiresAt
            ? new Ceremony(new Expectation(state[ChallengeAt..SubjectAt], state[0] == 1, state[1] == 1), expiresAt, state[SubjectAt..])
            : s_expired;
    }

    private byte[]? Unprotect(string purpose, string text)
    {
        try
        {
            return Bytes.TryDecode(text, out var sealedState) ? keys.Current.Protector(purpose).Unprotect(sealedState) : null;
        }
        catch (CryptographicException)
        {
            return null;
        }
    }
}
