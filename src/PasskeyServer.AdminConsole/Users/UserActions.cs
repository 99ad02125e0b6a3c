namespace PasskeyServer.AdminConsole.Users;

/// <summary>What an admin can do to an account without typing anything.</summary>
public static class UserActions
{
    public static Query<User> Read(string id) => Query.One<User>(Urls.Path("users", id));

    public static Question Disable(User user) => new("admin.user.disable", user.Username, Patch(user, new(Disabled: true)));

    public static Change Enable(User user) => Patch(user, new(Disabled: false));

    public static Question Promote(User user) =>
        new("admin.user.promote", user.Username, Patch(user, new() { Admin = true }), Dangerous: false);

    public static Question Demote(User user) => new("admin.user.demote", user.Username, Patch(user, new() { Admin = false }));

    public static Question Erase(User user) => new(
        "admin.user.erase",
        user.Username,
        Change.Delete(PathOf(user), Outcome.Say("admin.user.erased", user.Username) with { GoTo = Place.Of("users") }));

    public static Question RemovePasskey(User user, Passkey passkey)
    {
        var change = Change.Delete(PathOf(user, "passkeys", passkey.Id), Outcome.Say("message.PasskeyRemoved"));
        return user.PasskeyCount == 1
            ? new("admin.user.removeLastPasskey", user.Username, change)
            : new("admin.user.removePasskey", passkey.Name, change);
    }

    public static Change EndSession(User user, Session session) =>
        Change.Delete(PathOf(user, "sessions", session.Id), Outcome.Say("message.SessionRevoked"));

    public static Question EndSessions(User user) => new(
        "admin.user.signOut", user.Username, Change.Delete(PathOf(user, "sessions"), Outcome.Say("admin.user.signedOut", user.Username)));

    internal static string PathOf(User user, params string[] rest) => Urls.Path(["users", user.Id, .. rest]);

    internal static Change Patch(User user, AdminUpdateUserRequest request) =>
        Change.Patch(PathOf(user), request, Outcome.Say("admin.saved"));
}
