using System.Security.Cryptography;
using System.Text;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Features.Admin;

internal sealed class AdminKeys(GuessLimit guesses)
{
    private static readonly ApiError s_wrongKey =
        new(ErrorCodes.Unauthenticated, "The admin key is missing or wrong. Send admin_api_key as Authorization: Bearer.");

    public ApiError? Refuse(HttpRequest request, Call call)
    {
        var keys = call.Settings.Access.AdminApiKeys;
        if (keys.Count == 0)
        {
            return Errors.NotFound;
        }

        // Hashes are compared, each in constant time, so that timing shows neither a key's bytes nor its length.
        var given = Hash(SessionAuthenticator.BearerOf(request) ?? "");
        var matches = keys.Count(key => CryptographicOperations.FixedTimeEquals(given, Hash(key)));
        return guesses.RefuseIfSpent(call) ?? (matches > 0 ? null : guesses.Count(call, s_wrongKey));
    }

    private static byte[] Hash(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));
}
