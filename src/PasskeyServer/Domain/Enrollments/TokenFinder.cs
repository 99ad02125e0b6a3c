using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Enrollments;

/// <summary>Looks a token up without spending it, and limits guessing.</summary>
internal sealed class TokenFinder(EnrollmentStore enrollments, GuessLimit guesses)
{
    /// <param name="fits">Whether the token is of the kind that the caller takes. One that is not is treated as unknown.</param>
    public async Task<Outcome<EnrollmentRow>> FindAsync(string text, Func<EnrollmentRow, bool> fits, Call call)
    {
        if (guesses.RefuseIfSpent(call) is { } limited)
        {
            return limited;
        }

        return await enrollments.FindLiveAsync(EnrollmentToken.HashOf(text), call.Now) is { } token && fits(token)
            && (token.AdminKeyMac is null || AdminKeyHashes.MakerOf(token, text, call.Settings) is not null)
            ? token
            : guesses.Count(call, Errors.EnrollmentInvalid);
    }
}
