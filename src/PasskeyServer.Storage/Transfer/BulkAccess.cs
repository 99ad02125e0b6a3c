using System.Data.Common;

namespace PasskeyServer.Storage.Transfer;

/// <summary>Groups, their members and apps, column by column. Only an administrator makes groups and apps, so they are few.</summary>
internal static class BulkAccess
{
    private const string GroupColumns = "name, name_key, description, claims, created_at";
    private const string MembershipColumns = "user_id, group_name";
    private const string SecretColumns = "id, app_id, hash, created_at";

    private const string AppColumns = "id, name, redirect_uris, public, groups, skip_consent, grants, resources, id_token_alg, "
        + "logout_redirect_uris, backchannel_logout_uri, launch_url, created_at";

    public static List<GroupRow> AllGroups(this BulkConnection db) => db.Query(
        $"SELECT {GroupColumns} FROM groups ORDER BY name_key",
        row => new GroupRow
        {
            Name = row.GetString(0),
            NameKey = row.GetString(1),
            Description = Optional(row, 2),
            Claims = Optional(row, 3),
            CreatedAt = db.Time(row, 4),
        });

    public static List<MembershipRow> MembershipsOf(this BulkConnection db, Guid[] userIds) => db.Find(
        $"SELECT {MembershipColumns} FROM memberships WHERE user_id", userIds, row => new MembershipRow(db.Id(row, 0), row.GetString(1)));

    public static List<AppRow> AllApps(this BulkConnection db)
    {
        var secrets = db.Query(
            $"SELECT {SecretColumns} FROM app_secrets ORDER BY id",
            row => new AppSecretRow(db.Id(row, 0), row.GetString(1), row.GetFieldValue<byte[]>(2), db.Time(row, 3))).ToLookup(s => s.AppId);
        return db.Query($"SELECT {AppColumns} FROM apps ORDER BY id", row => new AppRow
        {
            Id = row.GetString(0),
            Name = row.GetString(1),
            RedirectUris = db.List(row, 2),
            Public = row.GetBoolean(3),
            Groups = db.List(row, 4),
            SkipConsent = row.GetBoolean(5),
            Grants = db.List(row, 6),
            Resources = db.List(row, 7),
            IdTokenAlg = row.GetString(8),
            LogoutRedirectUris = db.List(row, 9),
            BackchannelLogoutUri = Optional(row, 10),
            LaunchUrl = Optional(row, 11),
            CreatedAt = db.Time(row, 12),
            Secrets = [.. secrets[row.GetString(0)]],
        });
    }

    public static void Insert(this BulkConnection db, IEnumerable<GroupRow> groups) =>
        db.Insert("groups", GroupColumns, groups.Select(g => new object?[] { g.Name, g.NameKey, g.Description, g.Claims, g.CreatedAt }));

    public static void Insert(this BulkConnection db, IEnumerable<MembershipRow> memberships) =>
        db.Insert("memberships", MembershipColumns, memberships.Select(m => new object?[] { m.UserId, m.GroupName }));

    public static void Insert(this BulkConnection db, List<AppRow> apps)
    {
        db.Insert("apps", AppColumns, apps.Select(a => new object?[]
        {
            a.Id, a.Name, a.RedirectUris, a.Public, a.Groups, a.SkipConsent, a.Grants, a.Resources, a.IdTokenAlg,
            a.LogoutRedirectUris, a.BackchannelLogoutUri, a.LaunchUrl, a.CreatedAt,
        }));
        db.Insert(
            "app_secrets",
            SecretColumns,
            apps.SelectMany(a => a.Secrets).Select(s => new object?[] { s.Id, s.AppId, s.Hash, s.CreatedAt }));
    }

    private static string? Optional(DbDataReader row, int column) => row.IsDBNull(column) ? null : row.GetString(column);
}
