using Npgsql;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage.Sqlite;
using PasskeyServer.Variables;

namespace PasskeyServer.Hosting.Realms;

/// <summary>What two realms must not share, and which of them gives way.</summary>
internal static class RealmConflicts
{
    /// <param name="standing">The realms that are being served, the default one included. They never give way.</param>
    public static List<RealmReading> Judge(IReadOnlyList<RealmReading> candidates, IReadOnlyList<ServerSettings> standing)
    {
        List<Claim> held = [.. standing.Select(settings => new Claim(settings))];
        List<Claim> made =
            [.. candidates.Select(realm => realm.Settings).OfType<LiveSettings>().Select(live => new Claim(live.CurrentValue))];
        var refusals = (
            from claim in made
            from conflict in held.SelectMany(other => Between(claim, other, givesWay: true))
                .Concat(made.Where(other => other.HasData || !claim.HasData)
                    .SelectMany(other => Between(claim, other, givesWay: other.HasData && !claim.HasData)))
            select (claim.Name, conflict)).ToLookup(refusal => refusal.Name, refusal => refusal.conflict);
        return [.. candidates.Select(realm => realm with { Problems = [.. realm.Problems.Union(refusals[realm.Name])] })];
    }

    /// <summary>Whether the realm may have been used. On PostgreSQL, only a connection would tell.</summary>
    public static bool HasData(StorageSettings storage) =>
        storage.PostgresConnection is not null || File.Exists(Path.Combine(storage.DataDir, SqliteDatabase.FileName));

    // Between equals both are refused, since a guess could give one realm's host to the other. Only a wide cookie has one culprit.
    private static IEnumerable<VariableProblem> Between(Claim one, Claim other, bool givesWay)
    {
        if (one.Name == other.Name)
        {
            yield break;
        }

        var both = $"The realms {one.Name} and {other.Name}";
        if (one.Host == other.Host)
        {
            yield return new("public_url", $"{both} have the same host, {one.Host}. Give each its own; a port does not count.");
        }

        if (one.RpId == other.RpId)
        {
            yield return new("rp_id", $"{both} have the same rp_id, {one.RpId}, so their passkeys would mix. Give each its own.");
        }

        foreach (var (inside, beside) in new[] { (one, other), (other, one) })
        {
            // The well-known files are served at rp_id, so that is one of a realm's hosts too.
            if (inside.InternalHost is { } host && (host == beside.InternalHost || host == beside.Host || host == beside.RpId))
            {
                yield return new(
                    "internal_url", $"{both} both have the host {host}. Give each internal_url a host of its own; a port does not count.");
            }
        }

        if (one.Database is not null && one.Database == other.Database)
        {
            yield return new("database_url", $"{both} have the same database. Give each its own.");
        }

        foreach (var (wide, covered) in givesWay ? [(one, other), (other, one)] : new[] { (one, other) })
        {
            if (wide.CookieDomain is { } domain && WebNames.IsWithin(covered.Host, domain))
            {
                yield return new(
                    "cookie_domain",
                    $"The cookie of the realm {wide.Name}, for {domain}, would reach the realm {covered.Name} at {covered.Host}. "
                    + "Narrow cookie_domain, or move one of them.");
            }
        }
    }

    private sealed class Claim(ServerSettings settings)
    {
        public string Name { get; } = settings.Realm ?? RealmFolder.DefaultName;

        public string Host { get; } = WebNames.HostOf(settings.WebAuthn.PublicUrl);

        public string? InternalHost { get; } = settings.WebAuthn.InternalUrl is { } url ? HostNames.Of(url) : null;

        public string RpId { get; } = settings.WebAuthn.RpId;

        public string? CookieDomain { get; } = settings.Sessions.CookieDomain;

        /// <summary>None on SQLite, where each has a folder of its own.</summary>
        public string? Database { get; } = settings.Storage.PostgresConnection is { } connection ? PlaceOf(connection) : null;

        public bool HasData { get; } = RealmConflicts.HasData(settings.Storage);

        private static string PlaceOf(string connection)
        {
            var parts = new NpgsqlConnectionStringBuilder(connection);
            return $"{parts.Host?.ToLowerInvariant()}:{parts.Port}/{parts.Database ?? parts.Username}";
        }
    }
}
