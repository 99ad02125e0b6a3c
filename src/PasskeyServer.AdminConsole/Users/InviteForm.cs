namespace PasskeyServer.AdminConsole.Users;

/// <summary>Makes a new user, and never a link to an account that exists.</summary>
public sealed record InviteForm(string Username = "", string DisplayName = "", string Email = "", bool Admin = false) : Dialog
{
    public IReadOnlyList<string> Groups { get; init; } = [];

    public Delivery Delivery { get; init; } = new();

    public override IEnumerable<Query> Reads => [Lookups.AllGroups, Lookups.Overview];

    public override Change Submit()
    {
        var (name, email) = (Username.Trim(), Email.Trim());
        var request = new AdminEnrollmentRequest(name, DisplayName: NoneIfEmpty(DisplayName.Trim()), Email: NoneIfEmpty(email))
        {
            Existing = false,
            Groups = Groups.Count == 0 ? null : Groups,
            Admin = Admin ? true : null,
        };
        return TypedNames.Refusal(name, email)
            ?? (Delivery.SendMail && email is "" ? Change.Refused("message.EmailInvalid") : null)
            ?? Delivery.Send(request, isMeant: made => made.Created)
                .IfRefused(ErrorCodes.UsernameTaken, Change.Refused("admin.invite.taken", name));
    }

    private static string? NoneIfEmpty(string text) => text is "" ? null : text;
}
