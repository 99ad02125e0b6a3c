using PasskeyServer.Contracts;
using PasskeyServer.Domain.Mail;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Admin;

/// <summary>Sends an invitation's link to the address of its account.</summary>
internal sealed class InvitationMail(Outbox outbox, UserStore users)
{
    /// <param name="address">The one that the account will have.</param>
    public static ApiError? RefuseIfImpossible(string? address, Call call) =>
        call.Settings.Mail is null ? Errors.Invalid("'sendMail' needs a mail server. Set smtp_url, or pass the link on yourself.")
        : address is null ? Errors.Invalid("'sendMail' needs an address, and this user has none. Give 'email'.")
        : null;

    public async Task<ApiError?> SendAsync(AdminEnrollment invitation, Call call)
    {
        var languages = (await users.FindAsync(Guid.Parse(invitation.User.Id)))?.Languages;
        return RefuseIfImpossible(invitation.User.Email, call)
            ?? (outbox.TryPostLink(() => Task.FromResult<Letter?>(Letters.Invitation(invitation, languages, call))) ? null : Outbox.Full);
    }
}
