using System.Security.Cryptography;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Users;

/// <summary>An account that is not stored yet.</summary>
internal sealed record NewAccount(KeyedName Name, string DisplayName, byte[] Handle)
{
    /// <summary>The handle is random, because whoever holds an authenticator can read it.</summary>
    public static NewAccount Of(KeyedName name, string? displayName) =>
        new(name, displayName ?? name.Text, RandomNumberGenerator.GetBytes(32));

    public UserRow ToRow(KeyedName? verifiedEmail, DateTime now, string? externalId = null) => new()
    {
        Id = Guid.CreateVersion7(now),
        Handle = Handle,
        Username = Name.Text,
        UsernameKey = Name.Key,
        DisplayName = DisplayName,
        ExternalId = externalId,
        Email = verifiedEmail?.Text,
        EmailKey = verifiedEmail?.Key,
        CreatedAt = now,
    };
}
