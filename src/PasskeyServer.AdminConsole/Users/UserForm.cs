namespace PasskeyServer.AdminConsole.Users;

/// <summary>Sends only what was changed, so that it undoes nothing that someone else did meanwhile.</summary>
public sealed record UserForm(User User, string Username, string DisplayName, string Email, string ExternalId, string Claims) : Dialog
{
    public static UserForm Of(User user) =>
        new(user, user.Username, user.DisplayName, user.Email ?? "", user.ExternalId ?? "", ClaimsText.Of(user.Claims));

    public override Change Submit()
    {
        var before = Of(User);
        var request = new AdminUpdateUserRequest(IfChanged(Username, before.Username), IfChanged(DisplayName, before.DisplayName))
        {
            Email = IfChanged(Email, before.Email),
            ExternalId = IfChanged(ExternalId, before.ExternalId),
        };

        // Nobody is without a display name: an empty one stands for the username.
        request = request.DisplayName is "" ? request with { DisplayName = Username.Trim() } : request;
        return TypedNames.Refusal(request.Username, request.Email) ?? ClaimsText.Read(
            Claims, claims => UserActions.Patch(User, request with { Claims = Claims == before.Claims ? null : claims }));
    }

    private static string? IfChanged(string typed, string before) => typed == before ? null : typed.Trim();
}
