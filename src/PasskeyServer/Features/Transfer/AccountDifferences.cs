using PasskeyServer.Domain.Branding;
using PasskeyServer.Storage;
using PasskeyServer.Storage.Transfer;
using static PasskeyServer.Features.Transfer.RowException;

namespace PasskeyServer.Features.Transfer;

/// <summary>An import changes no account that is here, so it says what the file has that the account lacks.</summary>
internal static class AccountDifferences
{
    /// <summary>None if the file has nothing of the kind.</summary>
    public static string? NoteOn(CheckedUser user, UserRow account, KnownRows known)
    {
        var source = user.Source;
        var groups = source.Groups.Where(name => !known.Memberships.Contains((account.Id, GroupRow.KeyOf(name))));
        string?[] differences =
        [
            source.Admin && !account.Admin ? "the admin role" : null,
            source.Disabled == account.Disabled ? null : source.Disabled ? "being disabled" : "being enabled",
            .. groups.Select(name => $"the group {Quote(name)}"),
            source.RecoveryCodes.All(code => known.CodeHashes.Contains(code.Hash)) ? null : "recovery codes",
            Differs(user.Name.Text, account.Username, "the username"),
            Differs(user.Email?.Text, account.Email, "the e-mail address"),
            Differs(source.ExternalId, account.ExternalId, "the external id"),
            Differs(source.DisplayName, account.DisplayName, "the display name"),
            Differs(LanguageTags.ToKeep(source.Languages), account.Languages, "the languages"),
            user.Claims is null || user.Claims == account.Claims ? null : "claims",
        ];
        return string.Join(", ", differences.OfType<string>()) is { Length: > 0 } list
            ? $"{Quote(account.Username)} is here already, and does not take this from the file: {list}."
            : null;
    }

    private static string? Differs(string? inFile, string? stored, string what) =>
        inFile is null || inFile == stored ? null : $"{what} {Quote(inFile)}";
}
