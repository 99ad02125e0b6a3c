namespace PasskeyServer.AdminConsole.Groups;

public sealed record GroupsScreen(Place Place) : Screen(Place)
{
    public Query<Page<Group>> Groups => Query.Page<Group>("/groups", Place.Cursor);

    public override IEnumerable<Query> Reads => [Groups];
}
