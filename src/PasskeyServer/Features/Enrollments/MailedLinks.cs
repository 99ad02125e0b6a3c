using PasskeyServer.Contracts;
using PasskeyServer.Domain.Enrollments;
using PasskeyServer.Domain.Mail;
using PasskeyServer.Domain.Users;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Enrollments;

/// <summary>Tokens that go by mail. A request only joins the queue, so that neither its answer nor its timing shows who is known.</summary>
internal sealed class MailedLinks(UserStore users, EnrollmentStore enrollments, TokenFinder tokens, Outbox outbox)
{
    public const int MaxPerWindow = 3;

    // A link that verifies an address serves only the user who asked, so each user has a share of their own, within this.
    public const int MaxPerWindowFromAllUsers = 12;

    // A link outlives the window. So while a stranger uses up an address's share, its owner holds a link that works.
    public static readonly TimeSpan Window = TimeSpan.FromMinutes(15);
    public static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(30);

    private static readonly ApiError s_noMail = new(ErrorCodes.NotFound, "This server sends no mail. Its operator can set smtp_url.");

    private static readonly ApiError s_queueFull =
        new(ErrorCodes.Unavailable, "Too much mail is waiting. Try again shortly.") { RetryAfter = TimeSpan.FromSeconds(30) };

    public ApiError? RequestLink(string address, Call call) => Post(address, call, async email =>
    {
        var user = await users.FindByEmailAsync(email.Key);
        if (user is null)
        {
            var signsUp = call.Settings.Access.Registration == RegistrationMode.Email;
            return signsUp ? await IssueAsync(EnrollmentKind.SignUpMail, null, email, call) : null;
        }

        // To the address as it was verified: one that differs in case may be someone else's mailbox.
        return user.Disabled ? null : await IssueAsync(EnrollmentKind.RecoveryMail, user.Id, email with { Text = user.Email! }, call);
    });

    public ApiError? RequestAddressCheck(Guid userId, string address, Call call) =>
        Post(address, call, email => IssueAsync(EnrollmentKind.AddressCheck, userId, email, call));

    /// <summary>Only for the user who asked, so that nobody can be led to verify an address for someone else's account.</summary>
    public async Task<Outcome<User>> VerifyAddressAsync(UserRow user, string text, Call call)
    {
        var found = await tokens.FindAsync(text, token => token.Kind == EnrollmentKind.AddressCheck && token.UserId == user.Id, call);
        if (found.Failed(out var token, out var error))
        {
            return error;
        }

        var formerAddress = user.Email;
        var result = await enrollments.SpendAsync(token, call.Now, locked =>
            UserEditor.SetVerifiedEmail(user = locked, new KeyedName(token.Email!, token.EmailKey!), call));
        if (result.ToError() is { } refusal)
        {
            return refusal;
        }

        outbox.NotifyIfAddressChanged(formerAddress, user, call);
        return user.ToWire();
    }

    private ApiError? Post(string address, Call call, Func<KeyedName, Task<Letter?>> write)
    {
        if (Names.ReadEmail(address).Failed(out var email, out var error))
        {
            return error;
        }

        return call.Settings.Mail is null ? s_noMail : outbox.TryPost(() => write(email)) ? null : s_queueFull;
    }

    private async Task<Letter?> IssueAsync(EnrollmentKind kind, Guid? userId, KeyedName email, Call call)
    {
        var recent = await enrollments.ListMailedAsync(email.Key, kind, call.Now - Window);
        var usedUp = recent.Count(sent => sent.UserId == userId) >= MaxPerWindow || recent.Count >= MaxPerWindowFromAllUsers;
        if (usedUp && call.Settings.Access.RateLimitPerMinute > 0)
        {
            return null;
        }

        var token = EnrollmentToken.New(kind, userId, Lifetime, call, email);
        if (userId is null)
        {
            await enrollments.AddSignUpAsync(token.Row);
        }
        else if (await enrollments.AddAsync(token.Row, _ => [token.Record(call)]) != WriteResult.Done)
        {
            return null;
        }

        return Letters.Link(kind, email.Text, token.Url, Lifetime, call);
    }
}
