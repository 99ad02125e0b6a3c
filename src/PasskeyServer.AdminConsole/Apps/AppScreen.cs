namespace PasskeyServer.AdminConsole.Apps;

public sealed record AppScreen(Place Place, string Id) : Screen(Place)
{
    public static IReadOnlyList<string> Tabs { get; } = ["connection", "settings", "claims", "refusals"];

    public string Tab => Tabs.FirstOrDefault(tab => tab == Place["tab"]) ?? Tabs[0];

    public Query<AdminApp> App => AppActions.Read(Id);

    public Query<Page<AppRefusal>> Refusals => Query.One<Page<AppRefusal>>($"{App.Path}/refusals");

    /// <summary>The user whose claims are previewed, once one is chosen.</summary>
    public Query<User>? User => UserPicker.ChosenAt(Place);

    public Query<ClaimsPreview> Claims =>
        Query.One<ClaimsPreview>($"{App.Path}/claims{Urls.Query(("userId", Place[UserPicker.Parameter]))}");

    public override IEnumerable<Query> Reads => Tab switch
    {
        "claims" when User is { } user => [App, user, Claims],
        "refusals" => [App, Refusals],
        _ => [App],
    };
}
