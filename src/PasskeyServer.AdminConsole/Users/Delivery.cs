namespace PasskeyServer.AdminConsole.Users;

/// <summary>How long a link works, and whether the server mails it too.</summary>
public sealed record Delivery(int Hours = 24, bool SendMail = false)
{
    public static IReadOnlyList<int> Lifetimes { get; } = [1, 24, 7 * 24, 30 * 24];

    /// <param name="isMeant">Whether the link is for the right account. One for any other is never shown.</param>
    internal Change Send(AdminEnrollmentRequest request, Func<AdminEnrollment, bool> isMeant) => Change.Post<AdminEnrollment>(
        "/enrollments",
        request with { Ttl = Hours * 60 * 60, SendMail = SendMail ? true : null },
        made => isMeant(made)
            ? new Outcome { Show = new LinkShown(made) }
            : new Outcome(new Note("admin.invite.taken", Tone.Error, request.Username)));
}
