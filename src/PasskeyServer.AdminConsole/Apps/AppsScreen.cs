namespace PasskeyServer.AdminConsole.Apps;

public sealed record AppsScreen(Place Place) : Screen(Place)
{
    public Query<Page<AdminApp>> Apps => Query.Page<AdminApp>("/apps", Place.Cursor);

    public override IEnumerable<Query> Reads => [Apps];
}
