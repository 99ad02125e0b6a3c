using System.Globalization;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Users;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Audit;

/// <summary>The audit trail's filters, as text, so that a wrong value gets our own message.</summary>
internal sealed record EventQuery(string? UserId, string? Type, string? Outcome, string? From, string? To)
{
    private const string Refused = "refused";
    private const string Day = "yyyy-MM-dd";

    public Outcome<EventSearch> Read()
    {
        Guid? user = Guid.TryParse(UserId, out var id) ? id : null;
        return user is null && !string.IsNullOrEmpty(UserId) ? Errors.NotAUserId
            : Names.ReadOptionalLabel("type", Type).Failed(out var type, out var error) ? error
            : type is not null && !EventTypes.All.Contains(type) ? InputErrors.Unknown("event type", type, [.. EventTypes.All])
            : Outcome is not (null or "" or EventRow.Success or Refused) ? Errors.Invalid("'outcome' must be success or refused.")
            : !TryReadTime(From, out var from) ? NotATime("from")
            : !TryReadTime(To, out var to) ? NotATime("to")
            : new EventSearch(
                user, type, string.IsNullOrEmpty(Outcome) ? null : Outcome == Refused, from, To?.Length == Day.Length ? to?.AddDays(1) : to);
    }

    private static ApiError NotATime(string name) =>
        Errors.Invalid($"'{name}' must be a day such as 2026-03-01, or a time such as 2026-03-01T12:00:00Z.");

    // An offset's plus that was not escaped arrives as a space.
    private static bool TryReadTime(string? text, out DateTime? time)
    {
        var isRead = DateTime.TryParseExact(
            text?.Replace(' ', '+'),
            [Day, $"{Day}'T'HH:mmK", $"{Day}'T'HH:mm:ss.FFFFFFFK"],
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal,
            out var read);
        time = isRead ? new DateTime(Math.Clamp(read.Ticks, DateTime.UnixEpoch.Ticks, DateTime.MaxValue.AddYears(-1).Ticks), read.Kind) : null;
        return isRead || string.IsNullOrEmpty(text);
    }
}
