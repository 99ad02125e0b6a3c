using PasskeyServer.Contracts;
using PasskeyServer.Domain.Mail;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Admin;

/// <summary>Sends an invitation's link to the address of its account.</summary>
internal sealed class InvitationMail(Outbox outbox)
{
    /// <param name="address">The one that the account will have.</param>
    public static ApiError? RefuseIfImpossible(string? address, Call call) =>
        call.Settings.Mail is null ? Errors.Invalid("'sendMail' needs a mail server. Set smtp_url, or pass the link on yourself.")
        : address is null ? Errors.Invalid("'sendMail' needs an address, and this user has none. Give 'email'.")
        : null;

    public ApiError? Send(UserRow user, string url, DateTime expiresAt, Call call) =>
        RefuseIfImpossible(user.Email, call)
        ?? (outbox.TryPostLink(() => Task.FromResult<Letter?>(Letters.Invitation(user, url, expiresAt, call))) ? null : Outbox.Full);
}
