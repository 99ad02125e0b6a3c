using System.Security.Cryptography;
using System.Text;
using PasskeyServer.Domain.WebAuthn;
using PasskeyServer.Features.Transfer.Reading;

namespace PasskeyServer.Features.Transfer.Sources;

/// <summary>ASP.NET Core Identity's passkeys joined to its users: from its SQLite file, or as CSV from any other database.</summary>
internal static class IdentitySource
{
    private const string Query = """
        SELECT p.rowid, p.*, u.* FROM AspNetUserPasskeys p LEFT JOIN AspNetUsers u ON u.Id = p.UserId ORDER BY p.rowid
        """;

    private const string CountWithNoPasskey = "SELECT count(*) FROM AspNetUsers WHERE Id NOT IN (SELECT UserId FROM AspNetUserPasskeys)";

    // WebAuthn 6.1: the RP ID's hash, the flags and the counter come before the AAGUID.
    private static readonly Range s_aaguid = 37..53;

    // Identity bans a user by locking them out for years. A lockout after wrong passwords lasts minutes, and is no ban.
    private static readonly TimeSpan s_longestPause = TimeSpan.FromDays(1);

    public static string[] Tables => ["AspNetUserPasskeys", "AspNetUsers"];

    public static CsvLayout Layout { get; } =
        new(["UserName", "UserId", "CredentialId", "Data"], ["Email", "EmailConfirmed", "LockoutEnabled", "LockoutEnd"])
        {
            Ids = ["UserName", "UserId"],
            Dates = ["LockoutEnd"],
        };

    public static ISource Open(SqliteFile file, SourceOptions options)
    {
        file.RequireTables(Tables);
        var unread = new UnreadData();
        var rows = file.Rows(Tables[0], Query, row => Read(row, options, unread));
        return new TableSource(file, Tables, rows, unread, (TableSource.UsersWithNoPasskey, CountWithNoPasskey));
    }

    public static ISource Open(CsvTable table, SourceOptions options)
    {
        var unread = new UnreadData();
        return new TableSource(table, table.Rows(Layout, row => Read(row, options, unread)), unread);
    }

    private static SourceUser Read(Fields row, SourceOptions options, UnreadData unread)
    {
        var data = row.Object("Data");
        var passkey = new SourcePasskey(row.Bytes("CredentialId"), BytesOf(data, "PublicKey"))
        {
            SignCount = data.Counter("SignCount"),
            Name = data.Text("Name"),
            Aaguid = data.Has("AttestationObject") ? AaguidIfOurs(BytesOf(data, "AttestationObject"), options.RpId) : null,
            Transports = data.Words("Transports"),
            BackupEligible = data.Flag("IsBackupEligible"),
            BackedUp = data.Flag("IsBackedUp"),
            CreatedAt = data.Time("CreatedAt"),
        };

        // The handle is the id as .NET prints it. A Guid key prints in lower case, though SQLite and SQL Server show it in capitals.
        var stored = row.RequiredText("UserId");
        var userId = Guid.TryParseExact(stored, "D", out var guid) ? guid.ToString() : stored;
        var user = new SourceUser(row.RequiredText("UserName"), Encoding.UTF8.GetBytes(userId), [passkey])
        {
            ExternalId = userId,
            Email = row.Text("Email"),
            EmailVerified = row.Flag("EmailConfirmed") == true,
            Disabled = row.Flag("LockoutEnabled") != false && row.Time("LockoutEnd") > options.Now + s_longestPause,
        };
        unread.AddFields("Data", data);
        unread.AddFields(Tables[1], row, "Id", "NormalizedUserName", "NormalizedEmail");
        return user;
    }

    // EF Core writes bytes in JSON as hex on SQLite, and as base64 elsewhere. A CBOR map in base64 starts with no hex digit.
    private static byte[] BytesOf(Fields data, string name) =>
        data.RequiredText(name) is var text && text.Length % 2 == 0 && text.All(char.IsAsciiHexDigit)
            ? Convert.FromHexString(text)
            : data.Base64(name);

    /// <summary>Identity stores neither the RP ID nor the AAGUID, but keeps the registration, which has both.</summary>
    private static Guid? AaguidIfOurs(byte[] attestationObject, string rpId)
    {
        if (AttestationObject.Parse(Contracts.Bytes.Encode(attestationObject)).Failed(out var registration, out _)
            || registration.AuthenticatorData.Length < s_aaguid.End.Value)
        {
            return null;
        }

        return registration.AuthenticatorData.AsSpan().StartsWith(SHA256.HashData(Encoding.UTF8.GetBytes(rpId)))
            ? new Guid(registration.AuthenticatorData.AsSpan(s_aaguid), bigEndian: true)
            : throw new RowException($"The passkey was made for another RP ID than {rpId}.");
    }
}
