using PasskeyServer.Contracts;
using PasskeyServer.Domain.Mail;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Admin;

/// <summary>Sends an invitation's link to the address of its account.</summary>
internal sealed class InvitationMail(DirectMail mail, Outbox outbox, UserStore users)
{
    /// <param name="address">The one that the account will have.</param>
    public static ApiError? RefuseIfImpossible(string? address, Call call) =>
        call.Settings.Mail is null ? Errors.Invalid("'sendMail' needs a mail server. Set smtp_url, or pass the link on yourself.")
        : address is null ? Errors.Invalid("'sendMail' needs an address, and this user has none. Give 'email'.")
        : null;

    /// <summary>A mail that fails is no error: the invitation has been made, and the admin can pass its link on.</summary>
    public async Task<AdminEnrollment> SendAsync(AdminEnrollment invitation, Call call) =>
        invitation with { Mail = await DeliverAsync(invitation, call) };

    private async Task<MailDelivery> DeliverAsync(AdminEnrollment invitation, Call call)
    {
        // The address may have been removed since the request was checked.
        if (RefuseIfImpossible(invitation.User.Email, call) is { } impossible)
        {
            return new(MailStatuses.Failed, impossible.Detail);
        }

        var letter = Letters.Invitation(invitation, (await users.FindAsync(Guid.Parse(invitation.User.Id)))?.Languages, call);
        if (await mail.SendAsync(letter, call.Settings.Mail!) is not { } failure)
        {
            return new(MailStatuses.Sent);
        }

        var isQueued = !failure.IsPermanent && outbox.IsRunning && outbox.TryPostLink(() => Task.FromResult<Letter?>(letter));
        var status = failure.MayHaveBeenSent ? MailStatuses.Unconfirmed : isQueued ? MailStatuses.Retrying : MailStatuses.Failed;
        return new(status, failure.Cause);
    }
}
