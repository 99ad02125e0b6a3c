namespace PasskeyServer.AdminConsole.Groups;

public static class Membership
{
    public static Change Add(string group, User user) =>
        Change.Put(PathOf(group, user), body: null, Outcome.Say("admin.group.added", user.Username, group));

    /// <summary>It asks first, since the user is also signed out of the apps that only this group let them into.</summary>
    public static Question Remove(string group, User user) => new(
        "admin.group.remove",
        user.Username,
        Change.Delete(PathOf(group, user), Outcome.Say("admin.group.removed", user.Username, group)));

    public static bool Has(string group, User user) => user.Groups?.Contains(group, StringComparer.OrdinalIgnoreCase) == true;

    private static string PathOf(string group, User user) => Urls.Path("groups", group, "members", user.Id);
}

/// <summary>Finds the user to put into a group.</summary>
public sealed record MemberSearch(string Group, string Search = "") : Dialog
{
    public Query<Page<User>> Found => Lookups.UsersLike(Search);

    public override IEnumerable<Query> Reads => [Found];
}
