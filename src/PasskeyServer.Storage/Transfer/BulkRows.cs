using System.Data.Common;

namespace PasskeyServer.Storage.Transfer;

/// <summary>The rows that move between servers, column by column.</summary>
internal static class BulkRows
{
    private const string UserColumns =
        "id, handle, username, username_key, display_name, external_id, email, email_key, disabled, created_at, languages, "
        + "chose_name, claims, admin";

    private const string PasskeyColumns = "id, user_id, user_handle, public_key, sign_count, name, aaguid, transports, "
        + "backup_eligible, backed_up, attested, created_at, last_used_at";

    public static List<UserRow> UsersBy<TKey>(this BulkConnection db, string column, TKey[] keys) =>
        db.Find($"SELECT {UserColumns} FROM users WHERE {column}", keys, db.User);

    /// <summary>The next users in the order of their ids.</summary>
    public static List<UserRow> UsersAfter(this BulkConnection db, Guid? id, int count) => id is { } after
        ? db.Query($"SELECT {UserColumns} FROM users WHERE id > @p1 ORDER BY id LIMIT @p0", db.User, count, after)
        : db.Query($"SELECT {UserColumns} FROM users ORDER BY id LIMIT @p0", db.User, count);

    public static List<PasskeyRow> PasskeysBy<TKey>(this BulkConnection db, string column, TKey[] keys) =>
        db.Find($"SELECT {PasskeyColumns} FROM passkeys WHERE {column}", keys, db.Passkey);

    public static List<EnrollmentRow> RecoveryCodesBy<TKey>(this BulkConnection db, string column, TKey[] keys) => db.Find(
        $"SELECT hash, user_id, created_at FROM enrollments WHERE kind = {EnrollmentKind.RecoveryCode:D} AND {column}",
        keys,
        row => new EnrollmentRow
        {
            Hash = row.GetFieldValue<byte[]>(0),
            Kind = EnrollmentKind.RecoveryCode,
            UserId = db.Id(row, 1),
            CreatedAt = db.Time(row, 2),
        });

    public static void Insert(this BulkConnection db, IEnumerable<UserRow> users) => db.Insert(
        "users",
        UserColumns,
        users.Select(u => new object?[]
        {
            u.Id, u.Handle, u.Username, u.UsernameKey, u.DisplayName, u.ExternalId, u.Email, u.EmailKey, u.Disabled, u.CreatedAt,
            u.Languages, u.ChoseName, u.Claims, u.Admin,
        }));

    public static void Insert(this BulkConnection db, IEnumerable<PasskeyRow> passkeys) => db.Insert(
        "passkeys",
        PasskeyColumns,
        passkeys.Select(p => new object?[]
        {
            p.Id, p.UserId, p.UserHandle, p.PublicKey, p.SignCount, p.Name, p.Aaguid, p.Transports,
            p.BackupEligible, p.BackedUp, p.Attested, p.CreatedAt, p.LastUsedAt,
        }));

    public static void Insert(this BulkConnection db, IEnumerable<EnrollmentRow> codes) => db.Insert(
        "enrollments", "hash, kind, user_id, created_at", codes.Select(c => new object?[] { c.Hash, (int)c.Kind, c.UserId, c.CreatedAt }));

    public static void Insert(this BulkConnection db, IEnumerable<EventRow> events) => db.Insert(
        "events",
        "time, type, actor, outcome, user_id, passkey_id, detail",
        events.Select(e => new object?[] { e.Time, e.Type, e.Actor, e.Outcome, e.UserId, e.PasskeyId, e.Detail }));

    private static UserRow User(this BulkConnection db, DbDataReader row) => new()
    {
        Id = db.Id(row, 0),
        Handle = row.GetFieldValue<byte[]>(1),
        Username = row.GetString(2),
        UsernameKey = row.GetString(3),
        DisplayName = row.GetString(4),
        ExternalId = row.IsDBNull(5) ? null : row.GetString(5),
        Email = row.IsDBNull(6) ? null : row.GetString(6),
        EmailKey = row.IsDBNull(7) ? null : row.GetString(7),
        Disabled = row.GetBoolean(8),
        CreatedAt = db.Time(row, 9),
        Languages = row.IsDBNull(10) ? null : row.GetString(10),
        ChoseName = row.GetBoolean(11),
        Claims = row.IsDBNull(12) ? null : row.GetString(12),
        Admin = row.GetBoolean(13),
    };

    private static PasskeyRow Passkey(this BulkConnection db, DbDataReader row) => new()
    {
        Id = row.GetFieldValue<byte[]>(0),
        UserId = db.Id(row, 1),
        UserHandle = row.IsDBNull(2) ? null : row.GetFieldValue<byte[]>(2),
        PublicKey = row.GetFieldValue<byte[]>(3),
        SignCount = row.GetInt64(4),
        Name = row.GetString(5),
        Aaguid = row.IsDBNull(6) ? null : db.Id(row, 6),
        Transports = db.List(row, 7),
        BackupEligible = row.IsDBNull(8) ? null : row.GetBoolean(8),
        BackedUp = row.IsDBNull(9) ? null : row.GetBoolean(9),
        Attested = row.GetBoolean(10),
        CreatedAt = db.Time(row, 11),
        LastUsedAt = row.IsDBNull(12) ? null : db.Time(row, 12),
    };
}
