namespace PasskeyServer.AdminConsole;

/// <summary>Keeps read what the screen and the dialog name. A request that is outdated is called off, so its answer never lands.</summary>
internal static class ReadFlow
{
    private static readonly TimeSpan s_typingPause = TimeSpan.FromMilliseconds(250);

    public static Step? Update(ConsoleEvent e, ConsoleModel model) => e switch
    {
        Intent.Refresh => Refresh(model),
        Fetched(_, { Failure.EndsSession: true }) when model.Work is null => SessionFlow.Leave(model, MessageKey.SessionEnded).And(),
        Fetched(var path, var (value, failure)) when model.Slots.GetValueOrDefault(path) is { } slot =>
            Fill(model, path, slot with { Value = value, Failure = failure is null ? null : Note.Of(failure, model.PublicUrl) }).And(),
        _ => null,
    };

    /// <summary>Starts to read what is newly wanted, and forgets what no longer is.</summary>
    public static Step Follow(ConsoleModel model, bool typing) => Arrange(model, typing, again: false);

    public static Step Refresh(ConsoleModel model) => Arrange(model, typing: false, again: true);

    private static ConsoleModel Fill(ConsoleModel model, string path, Slot slot) =>
        model with { Slots = new Dictionary<string, Slot>(model.Slots) { [path] = slot with { Loading = false } } };

    private static Step Arrange(ConsoleModel model, bool typing, bool again)
    {
        Query[] wanted = model.Access == Access.SignedIn
            ? [.. model.Screen.Reads.Concat(model.Dialog?.Reads ?? []).DistinctBy(query => query.Path)]
            : [];
        var dropped = model.Slots.Where(slot => again || !wanted.Any(query => query.Path == slot.Key)).ToDictionary();
        var slots = model.Slots.Where(slot => !dropped.ContainsKey(slot.Key)).ToDictionary();
        var commands = dropped.Values.Select(slot => Command.Cancel<ConsoleEvent>(slot.Key)).ToList();
        foreach (var query in wanted.Where(query => !slots.ContainsKey(query.Path)))
        {
            // A list stays up while it is read again or searched, so that it does not flicker.
            var before = dropped.GetValueOrDefault(query.Path)
                ?? dropped.FirstOrDefault(slot => slot.Value.Screen == model.Screen.Place.Path && SameRoute(slot.Key, query.Path)).Value;
            var slot = slots[query.Path] = new Slot(new CancelKey(), model.Screen.Place.Path, before?.Value);
            var fetch = typing ? Effects.After(s_typingPause, query).Then(later => later.Fetch()) : query.Fetch();
            commands.Add(fetch.Map<ConsoleEvent>(result => new Fetched(query.Path, result)).CancelledBy(slot.Key));
        }

        return commands.Count == 0 ? model.And() : (model with { Slots = slots }).And([.. commands]);
    }

    private static bool SameRoute(string one, string other) => one.Split('?')[0] == other.Split('?')[0];
}
