using System.Text;
using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Users;

/// <summary>Text as it was typed, with the key that it is looked up by.</summary>
internal sealed record KeyedName(string Text, string Key);

/// <summary>Checks the names that people type, and decides which are the same.</summary>
internal static class Names
{
    // Some characters fold to eighteen. This keeps a key within what PostgreSQL can index.
    private const int MaxKeyBytes = 1024;

    /// <summary>False without ICU, where <see cref="string.Normalize()"/> silently does nothing.</summary>
    public static bool CanFold => "\uFB01\u212B".Normalize(NormalizationForm.FormKC) == "fi\u00C5";

    public static Outcome<KeyedName> ReadUsername(string? text) => Username.TryParse(text, out var name, out var fault)
        ? Keyed(name.Value, ErrorCodes.InvalidUsername, "username")
        : Refusal(ErrorCodes.InvalidUsername, "username", fault);

    public static Outcome<KeyedName> ReadEmail(string? text)
    {
        if (!EmailAddress.TryParse(text, out var address, out var fault))
        {
            return Refusal(ErrorCodes.InvalidRequest, "email", fault);
        }

        // Mail servers do not fold ß or a full-width letter away, so such a mailbox would hold the key of someone else's.
        var composed = address.Value.Normalize();
        var lowered = composed.ToLowerInvariant();
        return composed.IsNormalized(NormalizationForm.FormKC) && KeyOf(composed) == lowered
            ? Keyed(composed, ErrorCodes.InvalidRequest, "email")
            : Errors.Invalid("'email' has a letter that passes for another, such as ß or a full-width one. Use the address's ASCII form.");
    }

    /// <summary>
    /// For a name or an address that an account is to get. A later ICU might fold a character that this one does not know, and so make
    /// the name another's.
    /// </summary>
    /// <param name="holder">The account, if it exists. What it has already may stay.</param>
    public static ApiError? RefuseUnknownCharacters(KeyedName? name, KeyedName? email, UserRow? holder) =>
        name is not null && name.Text != holder?.Username && !Icu.Knows(name.Text) ? TooNew(ErrorCodes.InvalidUsername, "username")
        : email is not null && email.Text != holder?.Email && !Icu.Knows(email.Text) ? TooNew(ErrorCodes.InvalidRequest, "email")
        : null;

    public static Outcome<string> ReadLabel(string field, string? text) =>
        Label.TryParse(text, out var label, out var fault) ? label.Value : Refusal(ErrorCodes.InvalidRequest, field, fault);

    /// <summary>A blank or absent label is no label.</summary>
    public static Outcome<string?> ReadOptionalLabel(string field, string? text) =>
        string.IsNullOrWhiteSpace(text)
            ? default(Outcome<string?>)
            : ReadLabel(field, text).Failed(out var label, out var error) ? error : label;

    /// <summary>Another system's id is matched exactly. A blank one is refused: as "none", it would match by name in its place.</summary>
    public static Outcome<string?> ReadExternalId(string? text)
    {
        // A label is checked once trimmed, and this is stored untrimmed, so its ends are checked as well.
        var fault = text switch
        {
            null => TextFault.None,
            { Length: > Label.MaxLength } => TextFault.TooLong,
            _ when !Label.TryParse(text, out _, out var inside) => inside,
            _ => text.Any(c => char.IsControl(c) || c is '\u2028' or '\u2029') ? TextFault.ForbiddenCharacter : TextFault.None,
        };
        return fault == TextFault.None ? text : Refusal(ErrorCodes.InvalidRequest, "externalId", fault);
    }

    /// <summary>For finding or moving an account, whose id may have been stored with any white space around it.</summary>
    public static Outcome<string?> ReadStoredExternalId(string? text) =>
        ReadExternalId(text?.Trim()).Failed(out _, out var error) ? error : text;

    /// <summary>Folds case, Unicode form and runs of spaces away. Keys are stored: a change here needs a migration.</summary>
    public static string KeyOf(string name)
    {
        // Upper case first, since some letters have two lower-case forms (σ and ς) and one upper-case form.
        var folded = Ascii.IsValid(name)
            ? name.ToLowerInvariant()
            : name.Normalize(NormalizationForm.FormKD).ToUpperInvariant().ToLowerInvariant().Replace("ß", "ss")
                .Normalize(NormalizationForm.FormKC);
        return string.Join(' ', folded.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
    }

    private static Outcome<KeyedName> Keyed(string text, string code, string field)
    {
        var key = KeyOf(text);
        return Encoding.UTF8.GetByteCount(key) <= MaxKeyBytes ? new KeyedName(text, key) : Refusal(code, field, TextFault.TooLong);
    }

    private static ApiError TooNew(string code, string field) =>
        new(code, $"'{field}' holds a character that is too new for this server's Unicode library. Leave it out.");

    private static ApiError Refusal(string code, string field, TextFault fault) => new(code, fault switch
    {
        TextFault.Empty => $"'{field}' is empty. Fill it in.",
        TextFault.TooLong => $"'{field}' is too long. Use at most {Username.MaxLength} characters.",
        TextFault.NotAnAddress => $"'{field}' is not an e-mail address. Give one of the form name@example.org.",
        _ => $"'{field}' holds a control, invisible or direction-changing character. Type it again without that.",
    });
}
