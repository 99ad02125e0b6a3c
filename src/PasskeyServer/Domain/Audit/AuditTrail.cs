using System.Globalization;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Users;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Audit;

/// <summary>Reads the audit trail. Events are written by the stores, each in the transaction of its change.</summary>
internal sealed class AuditTrail(EventStore events)
{
    public async Task<Outcome<Page<AuditEvent>>> ListAsync(string? userId, string? type, PageQuery page)
    {
        Guid? user = Guid.TryParse(userId, out var id) ? id : null;
        if (user is null && !string.IsNullOrEmpty(userId))
        {
            return Errors.Invalid("'userId' is not a user's id. Find it with GET /v1/admin/users.");
        }

        return Names.ReadOptionalLabel("type", type).Failed(out type, out var error) ? error : await ListAsync(user, type, page, ToWire);
    }

    /// <summary>Where an administrator works from is not the user's to know.</summary>
    public Task<Outcome<Page<AuditEvent>>> ListOwnAsync(Guid userId, PageQuery page) =>
        ListAsync(userId, type: null, page, row => row.Actor == Actors.Admin ? ToWire(row) with { Address = null } : ToWire(row));

    private static string IdOf(EventRow row) => row.Id.ToString(CultureInfo.InvariantCulture);

    private static AuditEvent ToWire(EventRow row) => new(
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
    };

    private async Task<Outcome<Page<AuditEvent>>> ListAsync(Guid? userId, string? type, PageQuery page, Func<EventRow, AuditEvent> show)
    {
        if (Paging.Read(page).Failed(out var paging, out var error))
        {
            return error;
        }

        var before = long.MaxValue;
        return paging.After is null || long.TryParse(paging.After, CultureInfo.InvariantCulture, out before)
            ? paging.Of(await events.ListAsync(userId, type, before, paging.ToFetch), IdOf, show)
            : Paging.BadCursor;
    }
}
