using PasskeyServer.Domain.WebAuthn;
using PasskeyServer.Features.Transfer.Reading;

namespace PasskeyServer.Features.Transfer.Sources;

/// <summary>crux-passkey's database, which keeps each passkey as webauthn-rs serializes it.</summary>
internal static class CruxPasskeySource
{
    // That server only ever inserts: a user row for each registration, and a passkey row for each new counter.
    // With max(), SQLite takes the other columns from the row that has the highest counter.
    private const string Query = """
        WITH stored AS (SELECT rowid AS number, user_id, CAST(credentials AS TEXT) AS json FROM credentials),
        keyed AS (
            SELECT number, user_id,
                   coalesce(iif(json_valid(json), json_extract(json, '$.cred.cred_id'), NULL), number) AS id,
                   coalesce(iif(json_valid(json), json_extract(json, '$.cred.counter'), NULL), 0) AS counter
            FROM stored),
        newest AS (SELECT number, user_id, max(counter) FROM keyed GROUP BY user_id, id),
        names AS (SELECT user_id, user_name, min(rowid) AS first FROM user GROUP BY user_id)
        SELECT n.number, n.user_id, u.user_name, c.credentials
        FROM newest n JOIN credentials c ON c.rowid = n.number LEFT JOIN names u ON u.user_id = n.user_id
        ORDER BY u.first, n.number
        """;

    private const string CountWithNoPasskey = "SELECT count(*) FROM (SELECT user_id FROM user EXCEPT SELECT user_id FROM credentials)";

    public static string[] Tables => ["user", "credentials"];

    public static ISource Open(SqliteFile file)
    {
        file.RequireTables(Tables);
        var unread = new UnreadData();
        var rows = file.Rows("credentials", Query, row => Read(row, unread));
        return new TableSource(file, Tables, rows, unread, (TableSource.UsersWithNoPasskey, CountWithNoPasskey));
    }

    private static SourceUser Read(Fields row, UnreadData unread)
    {
        var stored = row.Object("credentials").Object("cred");
        var passkey = new SourcePasskey(stored.Base64("cred_id"), CoseKeyOf(stored.Object("cred")))
        {
            SignCount = stored.Counter("counter"),
            Transports = stored.Words("transports"),
            BackupEligible = stored.Flag("backup_eligible"),
            BackedUp = stored.Flag("backup_state"),
        };
        unread.AddFields("credentials", stored);

        // It stores the name as it stood in the URL's path, still percent-encoded.
        var handle = row.Bytes("user_id");
        return new SourceUser(Uri.UnescapeDataString(row.RequiredText("user_name")), handle, [passkey])
        {
            ExternalId = handle.Length == 16 ? new Guid(handle, bigEndian: true).ToString() : null,
        };
    }

    private static byte[] CoseKeyOf(Fields stored)
    {
        var key = stored.Object("key");
        return stored.RequiredText("type_") switch
        {
            "ES256" when key.Object("EC_EC2") is var ec && ec.Text("curve") == "SECP256R1" =>
                CoseKeys.FromEc2(ec.Base64("x"), ec.Base64("y")),
            "RS256" when key.Object("RSA") is var rsa => CoseKeys.FromRsa(rsa.Base64("n"), rsa.Base64("e")),
            "EDDSA" when key.Object("EC_OKP") is var okp && okp.Text("curve") == "ED25519" => CoseKeys.FromEd25519(okp.Base64("x")),
            var type => throw new RowException($"The public key's type, {RowException.Quote(type)}, or its curve is not supported."),
        };
    }
}
