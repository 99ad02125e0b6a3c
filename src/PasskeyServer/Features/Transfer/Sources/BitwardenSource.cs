using PasskeyServer.Features.Transfer.Reading;

namespace PasskeyServer.Features.Transfer.Sources;

/// <summary>The SQLite database of a self-hosted Bitwarden Passwordless server.</summary>
internal static class BitwardenSource
{
    // Older versions lack some columns, which then read as empty.
    private const string Query = """
        SELECT c.rowid, a.Plaintext, c.* FROM Credentials c
        LEFT JOIN (SELECT Tenant, UserId, min(nullif(Plaintext, '')) AS Plaintext FROM Aliases GROUP BY Tenant, UserId) a
            ON a.Tenant = c.Tenant AND a.UserId = c.UserId
        WHERE @value IS NULL OR c.Tenant = @value
        ORDER BY c.rowid
        """;

    // An alias is only a hash, unless hashing was off. Of several plain ones, the first becomes the username.
    private const string CountOtherAliases = """
        SELECT (SELECT count(*) FROM Aliases) - (SELECT count(*) FROM (
            SELECT DISTINCT Tenant, UserId FROM Aliases WHERE Plaintext <> '' INTERSECT SELECT Tenant, UserId FROM Credentials))
        """;

    public static string[] Tables => ["Credentials", "Aliases"];

    public static ISource Open(SqliteFile file, SourceOptions options)
    {
        file.RequireTables(Tables);

        // Each application has user ids of its own, so the same id in two of them need not be the same person.
        var tenants = file.Texts("SELECT DISTINCT Tenant FROM Credentials WHERE RPID = @value COLLATE NOCASE ORDER BY 1", options.RpId);
        if (options.Tenant is null ? tenants.Count > 1 : !tenants.Contains(options.Tenant))
        {
            throw new SourceException(tenants is []
                ? $"No application in it has passkeys for {options.RpId}. Check rp_id."
                : $"These applications have passkeys for {options.RpId}: {string.Join(", ", tenants)}. Choose one with --tenant.");
        }

        var unread = new UnreadData();
        var rows = file.Rows("Credentials", Query, row => Read(row, options, unread), options.Tenant);
        return new TableSource(file, Tables, rows, unread, ("Aliases that become no username", CountOtherAliases));
    }

    private static SourceUser Read(Fields row, SourceOptions options, UnreadData unread)
    {
        RowException.ThrowIfOtherRpId(row.RequiredText("RPID"), options);
        var passkey = new SourcePasskey(row.Bytes("DescriptorId"), row.Bytes("PublicKey"))
        {
            SignCount = row.Counter("SignatureCounter"),
            Name = row.Text("Nickname"),
            Aaguid = row.Uuid("AaGuid"),
            Transports = row.Words("DescriptorTransports"),
            BackupEligible = row.Flag("IsBackupEligible"),
            BackedUp = row.Flag("BackupState"),
            CreatedAt = row.Time("CreatedAt"),
            LastUsedAt = row.Time("LastUsedAt"),
        };
        var userId = row.RequiredText("UserId");
        var user = new SourceUser(row.Text("Plaintext") ?? userId, row.Bytes("UserHandle"), [passkey]) { ExternalId = userId };
        unread.AddFields("Credentials", row, "Tenant");
        return user;
    }
}
