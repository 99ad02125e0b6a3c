using System.Security.Cryptography;
using System.Text;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Enrollments;
using PasskeyServer.Domain.Keys;
using PasskeyServer.Domain.Mail;
using PasskeyServer.Domain.Users;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Enrollments;

/// <summary>Tokens that go by mail, within each address's share.</summary>
internal sealed class MailedLinks(UserStore users, MailingStore mailings, KeyRing keys, Outbox outbox, DirectMail mail)
{
    // A link that verifies an address serves only the user who asked, so each user has a share of their own, within the mailbox's.
    public static readonly MailShares Shares = new(ForUserAndMailbox: 3, ForMailbox: 12, ForUser: 10);

    // A link outlives the window. So while a stranger uses up an address's share, its owner holds a link that works.
    public static readonly TimeSpan Window = TimeSpan.FromMinutes(15);
    public static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(30);

    private static readonly ApiError s_noMail = new(ErrorCodes.NotFound, "This server sends no mail. Its operator can set smtp_url.");

    private static readonly ApiError s_refused = new(
        ErrorCodes.MailRefused, "The mail server refused the mail to this address. Check the address, or use another.");

    private static readonly ApiError s_unavailable = new(
        ErrorCodes.MailUnavailable, "The mail could not be sent just now; the server's log says why. Try again later.")
    { RetryAfter = TimeSpan.FromSeconds(30) };

    private static readonly ApiError s_unconfirmed = new(
        ErrorCodes.MailUnconfirmed, "The mail may have been sent, but the mail server did not confirm it. If none arrives, try again.")
    { RetryAfter = TimeSpan.FromSeconds(30) };

    private static readonly ApiError s_limited = new(
        ErrorCodes.MailLimited, "Too many links have been mailed lately, so no new one was sent. Use an earlier one, or try again later.")
    { RetryAfter = Window };

    public static Outcome<KeyedName> ReadRecipient(string address, Call call) =>
        Names.ReadEmail(address).Failed(out var email, out var error) ? error : call.Settings.Mail is null ? s_noMail : email;

    /// <summary>It only joins the queue, so that neither its answer nor its timing shows who is known.</summary>
    public ApiError? RequestLink(string address, Call call) => ReadRecipient(address, call).Failed(out var email, out var error)
        ? error
        : Post(async () => await users.FindByEmailAsync(email.Key) is var user && TokenFor(user, email, call) is { } token
            && await StoreAsync(token, call) == WriteResult.Done
                ? LetterOf(token, user?.Languages, call)
                : null);

    /// <summary>For a user who is signed in, and is told whether the mail server took it.</summary>
    public async Task<ApiError?> SendAsync(EnrollmentToken token, Call call)
    {
        if (await StoreAsync(token, call) is not WriteResult.Done and var refused)
        {
            return refused == WriteResult.ShareUsedUp ? s_limited : refused.ToError();
        }

        if (await mail.SendAsync(LetterOf(token, languages: null, call), call.Settings.Mail!) is not { } failure)
        {
            return null;
        }

        if (failure.MayHaveBeenSent)
        {
            return s_unconfirmed;
        }

        // An outage is not held against the user. A refusal is, or they could ask the mail server about any number of addresses.
        await mailings.RemoveAsync(token.Row, stillCounts: failure.IsRefusal);
        return failure.IsRefusal ? s_refused : s_unavailable;
    }

    private static Letter LetterOf(EnrollmentToken token, string? languages, Call call) =>
        Letters.Link(token.Row.Kind, token.Row.Email!, token.Url, Lifetime, languages, call);

    private ApiError? Post(Func<Task<Letter?>> write) => outbox.TryPostLink(write) ? null : Outbox.Full;

    private static EnrollmentToken? TokenFor(UserRow? user, KeyedName email, Call call) => user switch
    {
        // To the address as it was verified: one that differs in case may be someone else's mailbox.
        not null => EnrollmentToken.New(EnrollmentKind.RecoveryMail, user.Id, Lifetime, call, new KeyedName(user.Email!, user.EmailKey!)),
        null when call.Settings.Access.Registration == RegistrationMode.Email =>
            EnrollmentToken.New(EnrollmentKind.SignUpMail, userId: null, Lifetime, call, email),
        null => null,
    };

    private Task<WriteResult> StoreAsync(EnrollmentToken token, Call call)
    {
        var row = token.Row;
        var mailbox = HMACSHA256.HashData(keys.Current.MailboxKey, Encoding.UTF8.GetBytes(Mailboxes.AsciiSpelling(row.EmailKey!)));
        var mailing = new MailingRow(row.Hash, mailbox, row.Kind, row.UserId, call.Now + Window);
        var shares = call.Settings.Access.RateLimitPerMinute > 0 ? Shares : null;
        return mailings.AddAsync(call.Authority, row, mailing, shares, token.Record(call));
    }
}
