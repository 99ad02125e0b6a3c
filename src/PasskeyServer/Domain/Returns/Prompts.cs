namespace PasskeyServer.Domain.Returns;

/// <summary>The sign-in page's <c>prompt</c>, as in OpenID Connect. Each shows the form even where there is a session.</summary>
internal static class Prompts
{
    /// <summary>A new passkey check.</summary>
    public const string Login = "login";

    /// <summary>A choice between the session's account and another.</summary>
    public const string SelectAccount = "select_account";

    /// <summary>Registration first.</summary>
    public const string Create = "create";
}
