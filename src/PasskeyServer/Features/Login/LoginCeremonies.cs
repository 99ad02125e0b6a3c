using System.Security.Cryptography;
using System.Text;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Ceremonies;
using PasskeyServer.Domain.Users;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Login;

/// <summary>The two halves of a sign-in, whichever kind of session it opens.</summary>
internal sealed class LoginCeremonies(Database database, Decoys decoys, PasskeyCheck check)
{
    public async Task<Outcome<RequestChallengeResponse>> BeginAsync(string purpose, LoginChallengeRequest request, Call call)
    {
        byte[] subject = [];
        List<PasskeyDescriptor> allowed = [];
        if (!string.IsNullOrWhiteSpace(request.Username))
        {
            if (Names.ReadUsername(request.Username).Failed(out var name, out var error))
            {
                return error;
            }

            // Every name costs the same work and seals the same number of bytes, whether or not it has an account.
            var decoy = new NamedAccount(name.Key, decoys.For(Mailboxes.AsciiSpelling(name.Key)));
            var account = await database.FindForSignInAsync(name.Key) ?? decoy;
            (subject, allowed) = (SubjectOf(account.UsernameKey), account.Passkeys);
        }

        var ceremony = Ceremony.Begin(call, subject);
        var expected = purpose == Purposes.Console ? ceremony.Expected with { UserVerificationRequired = true } : ceremony.Expected;
        return check.Challenge(purpose, ceremony with { Expected = expected }, allowed, request.Hints, call);
    }

    public async Task<Outcome<CheckedPasskey>> CheckAsync(string purpose, LoginVerifyRequest request, string eventType, Call call)
    {
        if (check.Open(purpose, request.Ceremony, call).Failed(out var ceremony, out var error))
        {
            return error;
        }

        Func<UserRow, bool>? isNamed = ceremony.Subject is []
            ? null
            : user => SubjectOf(user.UsernameKey).AsSpan().SequenceEqual(ceremony.Subject);
        return await check.CheckAsync(request.Credential, ceremony, isNamed, eventType, call);
    }

    private static byte[] SubjectOf(string usernameKey) => SHA256.HashData(Encoding.UTF8.GetBytes(usernameKey));
}
