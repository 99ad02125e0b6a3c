using System.Security.Cryptography;
using Microsoft.AspNetCore.DataProtection;
using PasskeyServer.Domain.Keys;

namespace PasskeyServer.Features.Webhooks;

/// <summary>
/// Signing secrets, sealed with one of the server's keys. That key is under <c>secret_key</c> and follows a change of it, so they do too.
/// </summary>
internal sealed class WebhookSecrets(KeyRing keys)
{
    public static readonly TimeSpan Overlap = TimeSpan.FromDays(1);

    public async Task<(string Text, byte[] Sealed)> GenerateAsync(Guid webhookId)
    {
        // After a 'keys reset' of a moment ago, the key at hand would seal it for nobody.
        await keys.CatchUpAsync();
        var secret = RandomNumberGenerator.GetBytes(32);
        return (TextOf(secret), ProtectorOf(webhookId).Protect(secret));
    }

    /// <summary>None if the keys have been reset since it was made.</summary>
    public async Task<string?> OpenAsync(Guid webhookId, byte[] sealedSecret)
    {
        if (Open(webhookId, sealedSecret) is { } secret)
        {
            return secret;
        }

        await keys.CatchUpAsync();
        return Open(webhookId, sealedSecret);
    }

    /// <summary>With the keys at hand only.</summary>
    public string? Open(Guid webhookId, byte[] sealedSecret)
    {
        try
        {
            return TextOf(ProtectorOf(webhookId).Unprotect(sealedSecret));
        }
        catch (CryptographicException)
        {
            return null;
        }
    }

    private static string TextOf(byte[] secret) => $"whsec_{Convert.ToBase64String(secret)}";

    private IDataProtector ProtectorOf(Guid webhookId) => keys.Current.Protector("webhook secret").CreateProtector(webhookId.ToString());
}
