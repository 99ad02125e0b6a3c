namespace PasskeyServer.AdminConsole.Users;

internal static class TypedNames
{
    /// <summary>Says in the admin's language what the server would say in English. What is null is not being set.</summary>
    public static Change? Refusal(string? username, string? email) =>
        username is not null && !Username.TryParse(username, out _, out var fault) ? Change.Refused($"message.{Messages.OfName(fault).Key}")
        : email is not (null or "") && !EmailAddress.TryParse(email, out _, out _) ? Change.Refused("message.EmailInvalid")
        : null;
}
