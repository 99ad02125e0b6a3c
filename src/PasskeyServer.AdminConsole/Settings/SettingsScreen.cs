namespace PasskeyServer.AdminConsole.Settings;

/// <summary>The server gives all its variables at once, so they are searched here.</summary>
public sealed record SettingsScreen(Place Place) : Screen(Place)
{
    public static IReadOnlyList<string> Kinds { get; } = ["changed", "live", "secret"];

    public static Query<Page<AdminSetting>> Settings { get; } = Query.One<Page<AdminSetting>>("/settings");

    public override IEnumerable<Query> Reads => [Settings];

    public static bool IsDefault(AdminSetting setting) => setting.Source == "default";

    public AdminSetting[] Shown(Page<AdminSetting> all) =>
        [.. all.Items.Where(setting => IsOfKind(setting) && IsFound(setting)).OrderBy(setting => setting.Name, StringComparer.Ordinal)];

    private bool IsOfKind(AdminSetting setting) => Place["kind"] switch
    {
        "changed" => !IsDefault(setting),
        "live" => setting.Live,
        "secret" => setting.Secret,
        _ => true,
    };

    private bool IsFound(AdminSetting setting) => (Place["search"] ?? "")
        .Split(' ', StringSplitOptions.RemoveEmptyEntries)
        .All(word => $"{setting.Name} {setting.Value} {setting.Source}".Contains(word, StringComparison.OrdinalIgnoreCase));
}
