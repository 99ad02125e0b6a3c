using System.Data.Common;

namespace PasskeyServer.Storage;

/// <summary>Reads the rows of <see cref="SignInSql"/>'s queries. The databases differ in how they keep ids, times and lists.</summary>
internal sealed class PasskeyReader(
    Func<DbDataReader, int, Guid> id,
    Func<DbDataReader, int, DateTime> time,
    Func<DbDataReader, int, string[]> list)
{
    public PasskeyDescriptor Descriptor(DbDataReader row) => new(row.GetFieldValue<byte[]>(0), list(row, 1));

    public OwnedPasskey Passkey(DbDataReader row, byte[] credentialId)
    {
        var passkey = new PasskeyRow
        {
            Id = credentialId,
            UserId = id(row, 0),
            UserHandle = row.IsDBNull(1) ? null : row.GetFieldValue<byte[]>(1),
            PublicKey = row.GetFieldValue<byte[]>(2),
            SignCount = row.GetInt64(3),
            Name = row.GetString(4),
            Aaguid = row.IsDBNull(5) ? null : id(row, 5),
            Transports = list(row, 6),
            BackupEligible = row.IsDBNull(7) ? null : row.GetBoolean(7),
            Attested = row.GetBoolean(8),
            CreatedAt = time(row, 9),
        };
        var owner = new UserRow
        {
            Id = passkey.UserId,
            Handle = row.GetFieldValue<byte[]>(10),
            Username = row.GetString(11),
            UsernameKey = row.GetString(12),
            DisplayName = row.GetString(13),
            ExternalId = row.IsDBNull(14) ? null : row.GetString(14),
            Email = row.IsDBNull(15) ? null : row.GetString(15),
            Disabled = row.GetBoolean(16),
            Admin = row.GetBoolean(19),
            CreatedAt = time(row, 17),
            Memberships = row.IsDBNull(18) ? [] : [.. row.GetString(18).Split(',').Select(name => new MembershipRow(passkey.UserId, name))],
        };
        return new OwnedPasskey(passkey, owner);
    }
}
