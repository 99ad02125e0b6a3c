using System.Security.Cryptography;
using PasskeyServer.Storage;

namespace PasskeyServer.Users;

internal static class NewUser
{
    /// <summary>Random, because authenticators and anyone who holds one can read it.</summary>
    public static byte[] Handle() => RandomNumberGenerator.GetBytes(32);

    public static UserRow Row(KeyedName name, string? displayName, KeyedName? email, DateTime now, byte[] handle, string? externalId = null) => new()
    {
        Id = Guid.CreateVersion7(now),
        Handle = handle,
        Username = name.Text,
        UsernameKey = name.Key,
        DisplayName = displayName ?? name.Text,
        ExternalId = externalId,
        Email = email?.Text,
        EmailKey = email?.Key,
        CreatedAt = now,
    };
}
