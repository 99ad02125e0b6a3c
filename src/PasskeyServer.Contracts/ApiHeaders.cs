namespace PasskeyServer.Contracts;

public static class ApiHeaders
{
    /// <summary>The id of the user whom a request is for. Another's session gets <see cref="ErrorCodes.AccountChanged"/>.</summary>
    public const string User = "Passkey-User";
}
