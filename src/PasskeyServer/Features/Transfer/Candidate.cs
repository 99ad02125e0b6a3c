using System.Security.Cryptography;
using System.Text.Json;
using PasskeyServer.Domain.Branding;
using PasskeyServer.Domain.Groups;
using PasskeyServer.Domain.Users;
using PasskeyServer.Domain.WebAuthn;
using static PasskeyServer.Features.Transfer.RowException;

namespace PasskeyServer.Features.Transfer;

/// <summary>A source's row after every check that needs no database. It holds only what the API would also have accepted.</summary>
internal sealed class Candidate
{
    private const int MaxHandleLength = 64;

    // Twice the largest RSA key that is allowed. It bounds how deep a key can make the CBOR decoder recurse.
    private const int MaxKeyLength = 2048;

    private Candidate(string place) => Place = place;

    public string Place { get; }

    /// <summary>None if the row cannot be used at all.</summary>
    public CheckedUser? User { get; private set; }

    /// <summary>Why the row, or a part of it, is left out.</summary>
    public List<string> Refusals { get; } = [];

    /// <summary>What was dropped from the row, as not worth losing a passkey for.</summary>
    public List<string> Notes { get; } = [];

    public static Candidate Of(SourceRow row) => Of(row, trustsEmails: false);

    public static Candidate Of(SourceRow row, bool trustsEmails)
    {
        var candidate = new Candidate(row.Place);
        candidate.User = candidate.Try(() => candidate.Check(row.Read(), trustsEmails));
        return candidate;
    }

    /// <summary>The stored form of those that the API would accept, with a note on each of the others.</summary>
    public static string? UsableClaims(IReadOnlyDictionary<string, JsonElement>? claims, List<string> notes)
    {
        Dictionary<string, JsonElement> kept = [];
        string? stored = null;
        foreach (var (name, value) in claims?.AsEnumerable() ?? [])
        {
            kept[name] = value;
            if (FurtherClaims.Read(kept).Failed(out var next, out var error))
            {
                kept.Remove(name);
                notes.Add($"The claim {Quote(name)} stays behind: {error.Detail}");
            }

            stored = next ?? stored;
        }

        return stored;
    }

    private static void CheckLength(string what, byte[] bytes, int max)
    {
        if (bytes.Length == 0 || bytes.Length > max)
        {
            throw new RowException($"The {what} has {bytes.Length} bytes, and must have 1 to {max}.");
        }
    }

    private CheckedUser Check(SourceUser user, bool trustsEmails)
    {
        if (Names.ReadUsername(user.Username).Failed(out var name, out var error))
        {
            throw new RowException($"The username {Quote(user.Username)} cannot be used: {error.Detail}");
        }

        var readId = user.Id is null ? Names.ReadExternalId(user.ExternalId) : Names.ReadStoredExternalId(user.ExternalId);
        if (readId.Failed(out var externalId, out error))
        {
            throw new RowException($"The external id {Quote(user.ExternalId!)} cannot be used: {error.Detail}");
        }

        CheckLength("user handle", user.Handle, MaxHandleLength);
        if (user.RecoveryCodes.Any(code => code.Hash.Length != SHA256.HashSizeInBytes))
        {
            throw new RowException("A recovery code's hash is not one of SHA-256.");
        }

        var email = EmailOf(user, trustsEmails);
        if (user.Languages is { } languages && LanguageTags.ToKeep(languages) is null)
        {
            Notes.Add($"{Quote(languages)} is not a language tag, so {Quote(name.Text)} has no language.");
        }

        Notes.AddRange(user.Notes);
        var passkeys = user.Passkeys.Select((passkey, index) =>
            Try(() => Check(passkey), user.Passkeys.Count > 1 ? $"Passkey {index + 1}: " : ""));
        var usable = user with
        {
            DisplayName = LabelOrNone("display name", user.DisplayName),
            ExternalId = externalId,
            Passkeys = [.. passkeys.OfType<SourcePasskey>()],
        };
        return new CheckedUser(usable, name, email, UsableClaims(user.Claims, Notes));
    }

    private KeyedName? EmailOf(SourceUser user, bool trustsEmails)
    {
        KeyedName? email = null;
        if (user.Email is { } unverified && !user.EmailVerified && !trustsEmails)
        {
            Notes.Add($"The address {Quote(unverified)} is not verified there, so {Quote(user.Username)} has none.");
            Notes.Add("With --trust-emails, new accounts get such addresses. "
                + "For one that is here: passkey-server users set NAME --email ADDRESS");
        }
        else if (user.Email is { } address && Names.ReadEmail(address).Failed(out email, out _))
        {
            Notes.Add($"{Quote(address)} is not a usable e-mail address, so the account has none.");
        }

        return email;
    }

    private SourcePasskey Check(SourcePasskey passkey)
    {
        CheckLength("credential id", passkey.Id, CredentialIds.MaxLength);
        CheckLength("public key", passkey.PublicKey, MaxKeyLength);
        if (passkey.UserHandle is { } handle)
        {
            CheckLength("user handle", handle, MaxHandleLength);
        }

        var transports = Transports.Keep(passkey.Transports);
        Notes.AddRange(passkey.Transports.Except(transports).Select(word => $"The transport {Quote(word)} cannot be stored."));

        var fault = CoseKeys.Read(passkey.PublicKey).Failed(out var key, out var error) ? error.Detail : CoseKeys.FaultOf(key.Encoded);
        return fault is not null
            ? throw new RowException($"The public key cannot be used: {fault.TrimEnd('.')}.")
            : passkey with
            {
                PublicKey = key!.Encoded,
                Name = LabelOrNone("passkey name", passkey.Name),
                Transports = transports,
            };
    }

    private string? LabelOrNone(string what, string? text)
    {
        if (Names.ReadOptionalLabel(what, text).Failed(out var label, out _))
        {
            Notes.Add($"The {what} {Quote(text!)} is too long or holds a control character, so the default stands in for it.");
        }

        return label;
    }

    private T? Try<T>(Func<T> check, string part = "")
        where T : class
    {
        try
        {
            return check();
        }
        catch (RowException fault)
        {
            Refusals.Add(part + fault.Message);
            return null;
        }
    }
}

internal sealed record CheckedUser(SourceUser Source, KeyedName Name, KeyedName? Email, string? Claims);
