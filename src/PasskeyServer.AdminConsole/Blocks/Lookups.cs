namespace PasskeyServer.AdminConsole;

/// <summary>What several screens and dialogs read.</summary>
public static class Lookups
{
    public static Query<AdminOverview> Overview { get; } = Query.One<AdminOverview>("/overview");

    public static Query<Page<Group>> AllGroups { get; } = Query.All<Group>("/groups");

    public static Query<Page<User>> UsersLike(string search) => Query.Page<User>("/users", cursor: null, ("search", search.Trim()));
}
