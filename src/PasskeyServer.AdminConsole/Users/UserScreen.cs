namespace PasskeyServer.AdminConsole.Users;

/// <summary>One user. Only the open tab is read.</summary>
public sealed record UserScreen(Place Place, string Id) : Screen(Place)
{
    public string Tab => Place["tab"] is ("passkeys" or "sessions" or "apps" or "activity") and var tab ? tab : "profile";

    public Query<User> User => UserActions.Read(Id);

    public Query<Page<Passkey>> Passkeys => Query.All<Passkey>($"{User.Path}/passkeys");

    public Query<Page<Session>> Sessions => Query.Page<Session>($"{User.Path}/sessions", Place.Cursor);

    public Query<Page<UserApp>> Apps => Query.All<UserApp>($"{User.Path}/apps");

    public Query<Page<AuditEvent>> Activity => Query.Page<AuditEvent>("/events", Place.Cursor, ("userId", Id));

    public override IEnumerable<Query> Reads => Tab switch
    {
        "passkeys" => [User, Passkeys],
        "sessions" => [User, Sessions],
        "apps" => [User, Apps],
        "activity" => [User, Activity],
        _ => [User],
    };
}
