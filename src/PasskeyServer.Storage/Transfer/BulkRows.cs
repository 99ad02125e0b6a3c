namespace PasskeyServer.Storage.Transfer;

/// <summary>Finds the rows that move between servers. Only an administrator makes groups and apps, so they are few.</summary>
internal static class BulkRows
{
    public static List<UserRow> UsersBy<TKey>(this BulkConnection db, string column, TKey[] keys) => db.By(Tables.Users, column, keys);

    /// <summary>The next users in the order of their ids.</summary>
    public static List<UserRow> UsersAfter(this BulkConnection db, Guid? id, int count) => id is { } after
        ? db.Query($"{Select(Tables.Users)} WHERE id > @p1 ORDER BY id LIMIT @p0", Tables.Users.Read, count, after)
        : db.Query($"{Select(Tables.Users)} ORDER BY id LIMIT @p0", Tables.Users.Read, count);

    public static List<PasskeyRow> PasskeysBy<TKey>(this BulkConnection db, string column, TKey[] keys) =>
        db.By(Tables.Passkeys, column, keys);

    public static List<EnrollmentRow> RecoveryCodesBy<TKey>(this BulkConnection db, string column, TKey[] keys) =>
        db.By(Tables.Enrollments, $"kind = {EnrollmentKind.RecoveryCode:D} AND {column}", keys);

    public static List<MembershipRow> MembershipsOf(this BulkConnection db, Guid[] userIds) =>
        db.By(Tables.Memberships, $"{PendingDeletions.NoneOf(DeletionKind.Group, "group_name")} AND user_id", userIds);

    public static List<GroupRow> AllGroups(this BulkConnection db) =>
        db.All(Tables.Groups, "name_key", PendingDeletions.NoneOf(DeletionKind.Group, "name"));

    public static List<AppRow> AllApps(this BulkConnection db)
    {
        var secrets = db.All(AppTables.Secrets, "id").ToLookup(secret => secret.AppId);
        return db.All(AppTables.Apps, "id", PendingDeletions.NoneOf(DeletionKind.App, "id"))
            .ConvertAll(app => app with { Secrets = [.. secrets[app.Id]] });
    }

    private static List<T> By<TKey, T>(this BulkConnection db, Table<T> table, string column, TKey[] keys) =>
        db.Find($"{Select(table)} WHERE {column}", keys, table.Read);

    private static List<T> All<T>(this BulkConnection db, Table<T> table, string order, string condition = "TRUE") =>
        db.Query($"{Select(table)} WHERE {condition} ORDER BY {order}", table.Read);

    private static string Select<T>(Table<T> table) => $"SELECT {table.Columns} FROM {table.Name}";
}
