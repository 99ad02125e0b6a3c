namespace PasskeyServer.AdminConsole;

/// <summary>Moves between addresses.</summary>
internal static class PlaceFlow
{
    public static Step? Update(ConsoleEvent e, ConsoleModel model) => e switch
    {
        Intent.Go(var place) => Go(model, place),
        Intent.Search(var place) => Go(model, place, replace: true),
        Intent.NextPage(var cursor) when cursor != model.Screen.Place.Cursor => NextPage(model, model.Screen.Place.AtPage(cursor)),
        _ => null,
    };

    private static Step Go(ConsoleModel model, Place place, bool replace = false) =>
        CheckFlow.Stop(model with { Screen = Routes.ScreenAt(place), ReplacesAddress = replace, Dialog = null }, note: null);

    // A cursor leads only forward, so the way back is remembered.
    private static Step NextPage(ConsoleModel model, Place next) =>
        Go(model with { PagesBefore = new Dictionary<string, Place>(model.PagesBefore) { [next.Address] = model.Screen.Place } }, next);
}
