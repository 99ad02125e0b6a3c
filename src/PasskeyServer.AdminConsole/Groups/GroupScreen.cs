namespace PasskeyServer.AdminConsole.Groups;

public sealed record GroupScreen(Place Place, string Name) : Screen(Place)
{
    public Query<Group> Group => Query.One<Group>(Urls.Path("groups", Name));

    public Query<Page<User>> Members => Query.Page<User>("/users", Place.Cursor, ("group", Name));

    public override IEnumerable<Query> Reads => [Group, Members];

    public Question Delete() => new(
        "admin.group.delete",
        Name,
        Change.Delete(Group.Path, Outcome.Say("admin.group.deleted", Name) with { GoTo = Place.Of("groups") }));
}
