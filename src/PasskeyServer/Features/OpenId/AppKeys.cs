using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;
using PasskeyServer.Domain.Apps;
using PasskeyServer.Domain.Keys;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Terminal;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.OpenId;

/// <summary>The keys of apps' tokens: our EC keys, and RSA keys, the first of which is made when an app needs it.</summary>
internal sealed class AppKeys(KeyRing ring)
{
    public async Task<SigningCredentials> SignerAsync(string algorithm, Call call) =>
        (algorithm == AppRules.Es256 ? ring.Current.Ec : (await ring.WithRsaAsync()).Rsa).SignerAt(call.Now).Credentials;

    /// <summary>Not whole if the RSA key could not be made: backends that need only the others still get those.</summary>
    public async Task<(object[] Keys, bool Whole)> PublishAsync(Call call)
    {
        await ring.FreshenAsync();
        KeySet keys;
        try
        {
            keys = await ring.WithRsaAsync();
        }
        catch (Exception fault) when (fault is StartupException || Database.FaultBehind(fault) is not null)
        {
            keys = ring.Current;
        }

        // RSA comes first, for clients that take the first key.
        return ([.. Published(keys, call).Select(key => key.Public)], keys.Rsa.All is not []);
    }

    /// <param name="isHint">An ID token comes back as a hint long after it has expired, so retired keys count too.</param>
    public async Task<SecurityKey[]> ForReadingAsync(string token, bool isHint, Call call)
    {
        if (KeyIdOf(token) is { } id && !ring.Current.Keys.Any(key => key.Id == id))
        {
            await ring.CatchUpAsync();
        }

        var keys = ring.Current;
        return [.. (isHint ? keys.Rsa.All.Concat(keys.Ec.All) : Published(keys, call)).Select(key => key.Credentials.Key)];
    }

    private static IEnumerable<SigningKey> Published(KeySet keys, Call call) =>
        keys.Rsa.PublishedFor(call).Concat(keys.Ec.PublishedFor(call));

    private static string? KeyIdOf(string token)
    {
        try
        {
            return new JsonWebToken(token).Kid;
        }
        catch (ArgumentException)
        {
            return null;
        }
    }
}
