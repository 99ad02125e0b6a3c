namespace PasskeyServer.AdminConsole.Users;

/// <summary>Chooses a group to put the user into.</summary>
public sealed record JoinForm(User User, string Group = "") : Dialog
{
    public override IEnumerable<Query> Reads => [Lookups.AllGroups];

    public override Change Submit() => Group is "" ? Change.Refused("admin.user.chooseGroup") : Groups.Membership.Add(Group, User);
}
