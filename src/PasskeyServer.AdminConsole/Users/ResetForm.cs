namespace PasskeyServer.AdminConsole.Users;

/// <summary>Removes every way into an account, and goes on to the link that lets its owner back in.</summary>
public sealed record ResetForm(User User, bool KeepEmail = false) : Dialog
{
    public override Change Submit() => Change.Post(
        UserActions.PathOf(User, "reset"),
        new AdminResetUserRequest(KeepEmail),
        Outcome.Say("admin.user.wasReset", User.Username) with
        {
            Show = User.Disabled == true ? null : new LinkForm(KeepEmail ? User : User with { Email = null }),
        });
}
