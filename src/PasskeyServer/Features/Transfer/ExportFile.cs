using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using PasskeyServer.Contracts;
using PasskeyServer.Storage.Transfer;

namespace PasskeyServer.Features.Transfer;

internal sealed record ExportTotals(long Users, long Passkeys, long RecoveryCodes);

/// <summary>Writes the format of docs/export.md. It holds no time of its own, so the same data always gives the same bytes.</summary>
internal static class ExportFile
{
    public const string Format = "passkey-server";
    public const int Version = 1;

    public const string HeaderType = "header";
    public const string UserType = "user";
    public const string EndType = "end";

    // The relaxed encoder leaves letters of every script readable. The file is never part of a page.
    private static readonly JsonSerializerOptions s_json = new(JsonSerializerDefaults.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static ExportTotals Write(Stream file, string rpId, IEnumerable<StoredAccount> accounts, CancellationToken cancellation)
    {
        WriteLine(file, new { Type = HeaderType, Format, Version, RpId = rpId });
        var totals = new ExportTotals(0, 0, 0);
        foreach (var account in accounts)
        {
            cancellation.ThrowIfCancellationRequested();
            WriteAccount(file, account);
            totals = new(totals.Users + 1, totals.Passkeys + account.Passkeys.Count, totals.RecoveryCodes + account.RecoveryCodes.Count);
        }

        WriteLine(file, new { Type = EndType, totals.Users, totals.Passkeys, totals.RecoveryCodes });
        return totals;
    }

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
