namespace PasskeyServer.AdminConsole.Apps;

/// <summary>Limits an app to groups, or with none opens it to everyone.</summary>
public sealed record AppGroupsForm(AdminApp App) : Dialog
{
    public IReadOnlyList<string> Groups { get; init; } = App.Groups ?? [];

    public override IEnumerable<Query> Reads => [Lookups.AllGroups];

    public override Change Submit() => AppActions.Edit(App.Id, app => app with { Groups = Groups });
}
