using PasskeyServer.AdminConsole.Apps;
using PasskeyServer.AdminConsole.Audit;
using PasskeyServer.AdminConsole.Groups;
using PasskeyServer.AdminConsole.Overview;
using PasskeyServer.AdminConsole.Settings;
using PasskeyServer.AdminConsole.Users;
using PasskeyServer.AdminConsole.Webhooks;

namespace PasskeyServer.AdminConsole;

/// <summary>Which screen each address shows.</summary>
public static class Routes
{
    /// <summary>The navigation, in order. Each but the first is also the first segment of its screens' addresses.</summary>
    public static IReadOnlyList<string> Sections { get; } = ["overview", "users", "groups", "apps", "webhooks", "audit", "settings"];

    public static Place Of(string section) => section == Sections[0] ? Place.Home : Place.Of(section);

    internal static Screen ScreenAt(Place place) => place.Segments switch
    {
        [] => new OverviewScreen(place),
        ["users"] => new UsersScreen(place),
        ["users", var id] => new UserScreen(place, id),
        ["groups"] => new GroupsScreen(place),
        ["groups", var name] => new GroupScreen(place, name),
        ["apps"] => new AppsScreen(place),
        ["apps", var id] => new AppScreen(place, id),
        ["webhooks"] => new WebhooksScreen(place),
        ["webhooks", var id] => new WebhookScreen(place, id),
        ["audit"] => new AuditScreen(place),
        ["settings"] => new SettingsScreen(place),

        _ => new MissingScreen(place),
    };
}

public sealed record MissingScreen(Place Place) : Screen(Place)
{
    public override IEnumerable<Query> Reads => [];
}
