using PasskeyServer.Features.Transfer.Reading;

namespace PasskeyServer.Features.Transfer.Sources;

/// <summary>Any table with one passkey in each row.</summary>
internal static class CsvSource
{
    public static CsvLayout Layout { get; } = new(
        ["username", "user_handle", "credential_id", "public_key"],
        [
            "display_name", "external_id", "email", "email_verified", "disabled", "rp_id",
            "sign_count", "transports", "aaguid", "backup_eligible", "backed_up", "name", "created_at", "last_used_at",
        ])
    {
        Ids = ["username", "external_id"],
        Dates = ["created_at", "last_used_at"],
    };

    public static ISource Open(CsvTable table, SourceOptions options) =>
        new TableSource(table, table.Rows(Layout, row => Read(row, options)));

    private static SourceUser Read(Fields row, SourceOptions options)
    {
        RowException.ThrowIfOtherRpId(row.Text("rp_id"), options);
        var passkey = new SourcePasskey(row.Bytes("credential_id"), row.Bytes("public_key"))
        {
            SignCount = row.Counter("sign_count"),
            Name = row.Text("name"),
            Aaguid = row.Uuid("aaguid"),
            Transports = row.Words("transports"),
            BackupEligible = row.Flag("backup_eligible"),
            BackedUp = row.Flag("backed_up"),
            CreatedAt = row.Time("created_at"),
            LastUsedAt = row.Time("last_used_at"),
        };
        return new SourceUser(row.RequiredText("username"), row.Bytes("user_handle"), [passkey])
        {
            DisplayName = row.Text("display_name"),
            ExternalId = row.Text("external_id"),
            Email = row.Text("email"),
            EmailVerified = row.Flag("email_verified") == true,
            Disabled = row.Flag("disabled") == true,
        };
    }
}
