namespace PasskeyServer.AdminConsole.Webhooks;

public sealed record WebhooksScreen(Place Place) : Screen(Place)
{
    public Query<Page<Webhook>> Webhooks => Query.Page<Webhook>("/webhooks", Place.Cursor);

    public override IEnumerable<Query> Reads => [Webhooks];
}
