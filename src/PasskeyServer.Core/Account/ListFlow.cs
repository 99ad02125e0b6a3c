using PasskeyServer.Contracts;

namespace PasskeyServer.Core.Account;

/// <summary>Reads the list of the section that is shown. What was read before stays up meanwhile.</summary>
internal static class ListFlow
{
    private const string ActivityPath = "/v1/me/events?limit=20";

    public static AccountStep? Update(AccountEvent e, AccountModel model) => e switch
    {
        AccountIntent.ShowSection(var section) => Reload(model with { Section = section, Message = null }),
        AccountIntent.Refresh => Reload(model),
        AccountIntent.ShowMoreActivity when model.Activity is { NextCursor: { } cursor } shown =>
            (model with { LoadFailure = null }, ReadMore(model, shown, cursor)),
        PasskeysRead(var passkeys) => (model with { Passkeys = passkeys }, Command<AccountEvent>.None),
        SessionsRead(var sessions) => (model with { Sessions = sessions }, Command<AccountEvent>.None),
        AppsRead(var apps) => (model with { Apps = apps }, Command<AccountEvent>.None),
        ActivityRead(var activity) => (model with { Activity = activity }, Command<AccountEvent>.None),
        ReadFailed(var failure) =>
            (model with { LoadFailure = Messages.OfRequest(failure) }, ConnectionFlow.CheckSessionIf(failure.CastsDoubtOnSession)),
        _ => null,
    };

    public static AccountStep Reload(AccountModel model) => (model with { LoadFailure = null }, Read(model));

    public static Command<AccountEvent> Read(AccountModel model) => (model.Section switch
    {
        AccountSection.Passkeys => Command.All(
            Report(ReadAll<Passkey>(model.Server, "/v1/me/passkeys"), page => new PasskeysRead(page.Items)), CodesFlow.Count(model)),
        AccountSection.Sessions => Report(ReadAll<Session>(model.Server, "/v1/me/sessions"), page => new SessionsRead(InOrder(page.Items))),
        AccountSection.Apps => Report(ReadAll<UserApp>(model.Server, "/v1/me/apps"), page => new AppsRead(page.Items)),
        AccountSection.Activity => Report(model.Server.Get<Page<AuditEvent>>(ActivityPath), page => new ActivityRead(page)),
        _ => Command<AccountEvent>.None,
    }).Replacing(model.LoadKey);

    private static Command<AccountEvent> ReadMore(AccountModel model, Page<AuditEvent> shown, string cursor) => Report(
        model.Server.Get<Page<AuditEvent>>($"{ActivityPath}&cursor={Uri.EscapeDataString(cursor)}"),
        page => new ActivityRead(Join(shown, page))).Replacing(model.LoadKey);

    private static Command<ApiResult<Page<T>>> ReadAll<T>(Server server, string path, string query = "") =>
        server.Get<Page<T>>(path + query).AndThen(page => page.NextCursor is { } cursor
            ? ReadAll<T>(server, path, $"?cursor={Uri.EscapeDataString(cursor)}").MapValue(rest => Join(page, rest))
            : Command.Of<ApiResult<Page<T>>>(page));

    private static Page<T> Join<T>(Page<T> first, Page<T> second) => new([.. first.Items, .. second.Items], second.NextCursor);

    private static Session[] InOrder(IEnumerable<Session> sessions) =>
        [.. sessions.OrderByDescending(session => session.Current).ThenByDescending(session => session.LastUsedAt)];

    private static Command<AccountEvent> Report<T>(Command<ApiResult<T>> call, Func<T, AccountEvent> read)
        where T : class => call.Map(result => result.Value is { } value ? read(value) : new ReadFailed(result.Failure!));
}
