namespace PasskeyServer.AdminConsole;

/// <summary>What several screens offer a choice from.</summary>
public static class Lookups
{
    public static Query<Page<Group>> AllGroups { get; } = Query.All<Group>("/groups");

    public static Query<Page<User>> UsersLike(string search) => Query.Page<User>("/users", cursor: null, ("search", search.Trim()));
}
