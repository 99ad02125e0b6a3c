namespace PasskeyServer.AdminConsole.Users;

/// <summary>Makes a link that adds a passkey to an account that exists.</summary>
public sealed record LinkForm(User User) : Dialog
{
    public Delivery Delivery { get; init; } = new();

    public override IEnumerable<Query> Reads => [Lookups.Overview];

    // The API finds the account by its name, which may have changed hands since the screen was drawn.
    public override Change Submit() => Change.After(
        UserActions.Read(User.Id), now => Delivery.Send(new(now.Username) { Existing = true }, isMeant: made => made.User.Id == User.Id));
}

/// <summary>A link that is shown this once.</summary>
public sealed record LinkShown(AdminEnrollment Link) : Dialog
{
    public bool Mailed => Link.Mail?.Status == MailStatuses.Sent;

    /// <summary>Says so if a mail was asked for and has not been sent.</summary>
    public Note? MailProblem => Link.Mail is not { } mail || Mailed
        ? null
        : new(KeyOf(mail.Status), Tone.Error, Link.User.Email ?? "") { Detail = mail.Cause };

    private static string KeyOf(string status) => status switch
    {
        MailStatuses.Retrying => "admin.link.mailRetrying",
        MailStatuses.Unconfirmed => "admin.link.mailUnconfirmed",
        _ => "admin.link.mailFailed",
    };
}
