using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Groups;
using PasskeyServer.Storage;
using PasskeyServer.Storage.Transfer;

namespace PasskeyServer.Features.Transfer;

internal sealed record ExportTotals(long Users, long Passkeys, long RecoveryCodes, long Groups, long Apps);

/// <summary>Writes the format of docs/reference/export.md. It holds no time of its own, so the same data always gives the same bytes.</summary>
internal static class ExportFile
{
    public const string Format = "passkey-server";
    public const int Version = 2;

    public const string HeaderType = "header";
    public const string GroupType = "group";
    public const string AppType = "app";
    public const string UserType = "user";
    public const string EndType = "end";

    // The relaxed encoder leaves letters of every script readable. The file is never part of a page.
    private static readonly JsonSerializerOptions s_json = new(JsonSerializerDefaults.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static ExportTotals Write(Stream file, string rpId, BulkConnection db, CancellationToken cancellation)
    {
        using var snapshot = db.BeginSnapshot();
        WriteLine(file, new { Type = HeaderType, Format, Version, RpId = rpId });
        var (groups, apps) = (db.AllGroups(), db.AllApps());
        groups.ForEach(group => WriteGroup(file, group));
        apps.ForEach(app => WriteApp(file, app));
        long users = 0, passkeys = 0, recoveryCodes = 0;
        foreach (var account in db.ReadAccounts())
        {
            cancellation.ThrowIfCancellationRequested();
            WriteAccount(file, account);
            (users, passkeys, recoveryCodes) = (users + 1, passkeys + account.Passkeys.Count, recoveryCodes + account.RecoveryCodes.Count);
        }

        WriteLine(file, new { Type = EndType, users, passkeys, recoveryCodes, Groups = groups.Count, Apps = apps.Count });
        return new ExportTotals(users, passkeys, recoveryCodes, groups.Count, apps.Count);
    }

    private static void WriteGroup(Stream file, GroupRow group) => WriteLine(
        file, new { Type = GroupType, group.Name, group.Description, Claims = FurtherClaims.Parse(group.Claims), group.CreatedAt });

    private static void WriteApp(Stream file, AppRow app) => WriteLine(file, new
    {
        Type = AppType,
        app.Id,
        app.Name,
        app.RedirectUris,
        app.Public,
        app.Groups,
        app.SkipConsent,
        app.Grants,
        app.Resources,
        app.IdTokenAlg,
        app.LogoutRedirectUris,
        app.BackchannelLogoutUri,
        app.LaunchUrl,
        app.CreatedAt,
        Secrets = app.Secrets.Select(secret => new { secret.Id, Hash = Bytes.Encode(secret.Hash), secret.CreatedAt }),
    });

    private static void WriteAccount(Stream file, StoredAccount account) => WriteLine(file, new
    {
        Type = UserType,
        account.User.Id,
        account.User.Username,
        account.User.DisplayName,
        UserHandle = Bytes.Encode(account.User.Handle),
        account.User.ExternalId,
        account.User.Email,
        account.User.Languages,
        ChoseName = account.User.ChoseName ? true : (bool?)null,
        Groups = account.User.Memberships is [] ? null : account.User.Groups,
        Claims = FurtherClaims.Parse(account.User.Claims),
        Admin = account.User.Admin ? true : (bool?)null,
        account.User.Disabled,
        account.User.CreatedAt,
        Passkeys = account.Passkeys.Select(passkey => new
        {
            Id = Bytes.Encode(passkey.Id),
            PublicKey = Bytes.Encode(passkey.PublicKey),
            UserHandle = passkey.UserHandle is null ? null : Bytes.Encode(passkey.UserHandle),
            passkey.SignCount,
            passkey.Name,
            passkey.Aaguid,
            passkey.Transports,
            passkey.BackupEligible,
            passkey.BackedUp,
            passkey.Attested,
            passkey.CreatedAt,
            passkey.LastUsedAt,
        }),
        RecoveryCodes = account.RecoveryCodes.Select(code => new { Hash = Bytes.Encode(code.Hash), code.CreatedAt }),
    });

    private static void WriteLine<T>(Stream file, T line)
    {
        file.Write(JsonSerializer.SerializeToUtf8Bytes(line, s_json));
        file.WriteByte((byte)'\n');
    }
}
