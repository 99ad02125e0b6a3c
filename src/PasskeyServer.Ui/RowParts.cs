using PasskeyServer.Contracts;
using static PasskeyServer.Ui.Wording;

namespace PasskeyServer.Ui;

/// <summary>How a passkey, a session and an event appear in a row, to their owner and to an admin alike.</summary>
public static class RowParts
{
    public static string KindOf(Passkey passkey) => passkey.BackupEligible ? T("passkeys.synced") : T("passkeys.deviceBound");

    public static string?[] FactsOf(Passkey passkey) =>
    [
        passkey.Provider == passkey.Name ? null : passkey.Provider,
        T("passkeys.created", Day(passkey.CreatedAt)),
        passkey.LastUsedAt is { } used ? T("lastUsed", DayAndTime(used)) : null,
    ];

    public static string?[] FactsOf(Session session) => [T("lastUsed", DayAndTime(session.LastUsedAt)), Address(session.Address)];

    public static string IconOf(Session session) => session.Platform is "iOS" or "Android" ? "phone" : "laptop";

    public static string DeviceOf(Session session) => session is { Browser: { } browser, Platform: { } platform }
        ? T("sessions.device", browser, platform)
        : session.Browser ?? session.Platform ?? T("sessions.unknownDevice");

    public static string? Repeats(AuditEvent entry) =>
        entry.Count > 1 ? T("activity.repeats", entry.Count, DayAndTime(entry.LastTime ?? entry.Time)) : null;

    public static bool IsWarning(AuditEvent entry) =>
        entry.Outcome != "success" || entry.Type is EventTypes.RefreshTokenReused or EventTypes.CounterRegressed;

    public static string IconOf(AuditEvent entry) => IsWarning(entry) ? "error" : entry.Type.Split('_')[0] switch
    {
        "signed" or "session" => "laptop",
        "passkey" or "enrollment" => "key",
        "email" => "mail",
        "user" => "person",
        _ => "shield",
    };
}
