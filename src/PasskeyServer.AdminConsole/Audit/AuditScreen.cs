namespace PasskeyServer.AdminConsole.Audit;

/// <summary>Its address's filters have the API's own names.</summary>
public sealed record AuditScreen(Place Place) : Screen(Place)
{
    private static readonly string[] s_filters = [UserPicker.Parameter, "type", "outcome", "from", "to"];

    public Query<Page<AuditEvent>> Events => Query.Page<AuditEvent>("/events", Place.Cursor, Filters);

    /// <summary>The user whom the list is narrowed to, if any.</summary>
    public Query<User>? User => UserPicker.ChosenAt(Place);

    public bool IsFiltered => Filters.Any(filter => filter.Value is not null);

    /// <summary>Of every event that the filters leave, whichever page is shown.</summary>
    public string CsvAddress => $"{Api.Server.Url}/events.csv{Urls.Query(Filters)}";

    public override IEnumerable<Query> Reads => User is { } user ? [Events, user] : [Events];

    private (string Name, string? Value)[] Filters => [.. s_filters.Select(name => (name, Place[name]))];
}
