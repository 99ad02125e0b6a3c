namespace PasskeyServer.AdminConsole.Users;

public sealed record UsersScreen(Place Place) : Screen(Place)
{
    public static IReadOnlyList<string> States { get; } =
        [UserStates.Active, UserStates.Invited, UserStates.Disabled, UserStates.AtRisk, UserStates.Admin];

    public Query<Page<User>> Users => Query.Page<User>(
        "/users", Place.Cursor, ("search", Place["search"]?.Trim()), ("state", Place["state"]), ("group", Place["group"]));

    public override IEnumerable<Query> Reads => [Users, Lookups.AllGroups];
}
