using System.Globalization;
using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Audit;

/// <summary>Reads the audit trail. Events are written by the stores, each in the transaction of its change.</summary>
internal sealed class AuditTrail(EventStore events, UserStore users)
{
    public const int BatchSize = 1000;

    public async Task<Outcome<Page<AuditEvent>>> ListAsync(EventQuery query, PageQuery page) =>
        query.Read().Failed(out var search, out var error) || (await ReadAsync(search, page)).Failed(out var found, out error)
            ? error
            : new Page<AuditEvent>(await WithNamesAsync(found.Items), found.NextCursor);

    /// <summary>Newest first, a batch at a time, so that a slow reader holds no connection.</summary>
    public async IAsyncEnumerable<AuditEvent> AllAsync(EventSearch search)
    {
        for (var before = long.MaxValue; await events.ListAsync(search, before, BatchSize) is [.., var last] batch; before = last.Id)
        {
            foreach (var entry in await WithNamesAsync(batch))
            {
                yield return entry;
            }
        }
    }

    /// <summary>Which administrator it was, and where they work from, is not the user's to know.</summary>
    public async Task<Outcome<Page<AuditEvent>>> ListOwnAsync(Guid userId, PageQuery page) =>
        (await ReadAsync(new EventSearch(userId), page)).Failed(out var found, out var error)
            ? error
            : new Page<AuditEvent>([.. found.Items.Select(ToOwn)], found.NextCursor);

    private static AuditEvent ToOwn(EventRow row) =>
        row.Actor == Actors.Admin ? ToWire(row) with { Address = null, ActorId = null } : ToWire(row);

    private static string IdOf(EventRow row) => row.Id.ToString(CultureInfo.InvariantCulture);

    public static AuditEvent ToWire(EventRow row) => new(
        IdOf(row),
        row.Type,
        row.Time,
        row.Actor,
        row.Outcome,
        row.UserId?.ToString(),
        row.Address,
        row.PasskeyId is null ? null : Bytes.Encode(row.PasskeyId),
        row.Detail)
    {
        Count = row.Count,
        LastTime = row.LastTime,
        ActorId = row.ActorId?.ToString(),
    };

    private async Task<AuditEvent[]> WithNamesAsync(IReadOnlyList<EventRow> rows)
    {
        var names = await users.NamesOfAsync(rows.SelectMany(row => new[] { row.UserId, row.ActorId }));
        string? NameOf(Guid? id) => names.GetValueOrDefault(id.GetValueOrDefault());
        return [.. rows.Select(row => ToWire(row) with { Username = NameOf(row.UserId), ActorName = NameOf(row.ActorId) })];
    }

    private async Task<Outcome<Page<EventRow>>> ReadAsync(EventSearch search, PageQuery page)
    {
        if (Paging.Read(page).Failed(out var paging, out var error))
        {
            return error;
        }

        var before = long.MaxValue;
        return paging.After is null || long.TryParse(paging.After, CultureInfo.InvariantCulture, out before)
            ? paging.Of(await events.ListAsync(search, before, paging.ToFetch), IdOf, row => row)
            : Paging.BadCursor;
    }
}
