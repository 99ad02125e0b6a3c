using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Users;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Enrollments;

/// <summary>A new token, as its holder gets it and as it is stored.</summary>
internal sealed record EnrollmentToken(string Text, string Url, EnrollmentRow Row)
{
    // Crockford's alphabet, which has no letters that pass for digits: 5 bits a character.
    private const string Alphabet = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";
    private const int CodeLength = 24;

    /// <param name="lifetime">None for a recovery code.</param>
    public static EnrollmentToken New(EnrollmentKind kind, Guid? userId, TimeSpan? lifetime, Call call, KeyedName? mailedTo = null)
    {
        var from = call.Authority.Provenance;
        var text = kind is EnrollmentKind.RecoveryCode or EnrollmentKind.PendingRecoveryCode
            ? string.Join('-', RandomNumberGenerator.GetString(Alphabet, CodeLength).Chunk(4).Select(group => new string(group)))
            : RandomNumberGenerator.GetString(Alphabet, AccountLink.TokenLength);
        var row = new EnrollmentRow
        {
            Hash = HashOf(text),
            Kind = kind,
            UserId = userId,
            SessionId = from.SessionId,
            AdminId = from.AdminId,
            PasskeyId = from.PasskeyId,
            StepUpPasskeyId = from.StepUpPasskeyId,
            AdminKeyMac = from.AdminKeyHash is { } key ? MacOf(text, key) : null,
            Email = mailedTo?.Text,
            EmailKey = mailedTo?.Key,
            CreatedAt = call.Now,
            ExpiresAt = call.Now + lifetime,
        };
        var link = new AccountLink(kind == EnrollmentKind.AddressCheck ? AccountLink.VerifyEmail : AccountLink.Enroll, text);
        return new(text, $"{call.Settings.WebAuthn.PublicUrl}/{link.Fragment}", row);
    }

    /// <summary>
    /// The same for any way of typing a token. Hashes are stored: this must never change for text that it already accepts.
    /// </summary>
    public static byte[] HashOf(string typed) => SHA256.HashData(BytesOf(typed));

    /// <summary>The token itself is not stored, so a copy of the database cannot be used to test guesses at the key.</summary>
    public static byte[] MacOf(string typed, byte[] adminKeyHash) => HMACSHA256.HashData(adminKeyHash, BytesOf(typed));

    public static string NameOf(EnrollmentKind kind) => JsonNamingPolicy.SnakeCaseLower.ConvertName(kind.ToString());

    public EventRow Record(Call call) => Row.Kind == EnrollmentKind.AddressCheck
        ? call.Event(EventTypes.EmailVerificationRequested, Row.UserId, detail: Row.Email)
        : call.Event(EventTypes.EnrollmentCreated, Row.UserId, detail: NameOf(Row.Kind));

    private static byte[] BytesOf(string typed) =>
        Encoding.UTF8.GetBytes(string.Concat(typed.Where(c => !IsSeparator(c)).Select(Canonical)));

    // With the minus sign, and the long-vowel mark that a Japanese keyboard gives for a dash.
    private static bool IsSeparator(char c) =>
        char.IsWhiteSpace(c) || c is '−' or 'ー' || char.GetUnicodeCategory(c) is UnicodeCategory.DashPunctuation or UnicodeCategory.Format;

    private static char Canonical(char c) => char.ToUpperInvariant(c is >= '！' and <= '～' ? (char)(c - '！' + '!') : c) switch
    {
        'O' => '0',
        'I' or 'L' => '1',
        var other => other,
    };
}
