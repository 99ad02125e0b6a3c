using PasskeyServer.Core.Account;
using PasskeyServer.Core.Auth;

namespace PasskeyServer.Core;

/// <summary>The server's links keep their token in the fragment, which browsers send to no server and no log.</summary>
internal static class Links
{
    public static RootIntent? Read(string url)
    {
        var fields = url.Split('#', 2) is [_, var fragment] ? fragment.Split('&') : [];
        return (Field("enroll"), Field("verify-email")) switch
        {
            ({ } token, _) => new RootIntent.Auth(new AuthIntent.OpenEnrollment(token, Conditional: Field("mediation") == "conditional")),
            (_, { } token) => new RootIntent.Account(new AccountIntent.VerifyEmail(token)),
            _ => null,
        };

        string? Field(string name) => Array.Find(fields, field => field.StartsWith($"{name}=", StringComparison.Ordinal)) is { } found
            ? Uri.UnescapeDataString(found[(name.Length + 1)..])
            : null;
    }
}
