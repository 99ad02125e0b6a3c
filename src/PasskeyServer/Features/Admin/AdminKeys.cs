using PasskeyServer.Contracts;
using PasskeyServer.Domain.Enrollments;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Admin;

internal sealed class AdminKeys(GuessLimit guesses)
{
    private static readonly ApiError s_wrongKey =
        new(ErrorCodes.Unauthenticated, "The admin key is missing or wrong. Send admin_api_key as Authorization: Bearer.");

    /// <summary>Gives the call as the key's.</summary>
    public Outcome<Call> Admit(HttpRequest request, Call call)
    {
        if (call.Settings.Access.AdminApiKeys.Count == 0)
        {
            return Errors.NotFound;
        }

        var given = AdminKeyHashes.Of(SessionAuthenticator.BearerOf(request) ?? "");
        var refusal = guesses.RefuseIfSpent(call)
            ?? (AdminKeyHashes.IsConfigured(given, call.Settings) ? null : guesses.Count(call, s_wrongKey));
        var authority = Authority.Standing with { Provenance = new() { AdminKeyHash = given } };
        return refusal is null ? call with { Authority = authority } : refusal;
    }
}
