using PasskeyServer.Contracts;
using PasskeyServer.Domain.Branding;
using PasskeyServer.Domain.Enrollments;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Domain.Users;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Enrollments;

/// <summary>Lets a user prove an address by a link that is mailed to it.</summary>
internal sealed class AddressChecks(MailedLinks links, TokenFinder tokens, EnrollmentStore enrollments, UserEditor editor)
{
    public async Task<ApiError?> RequestAsync(SignedIn me, string address, Call call)
    {
        if (MailedLinks.ReadRecipient(address, call).Failed(out var email, out var error)
            || (error = Names.RefuseUnknownCharacters(name: null, email, me.User) ?? NameEditing.RefuseNewAddress(call)) is not null)
        {
            return error;
        }

        var token = EnrollmentToken.New(EnrollmentKind.AddressCheck, me.User.Id, MailedLinks.Lifetime, call, email);
        return await links.SendAsync(token, call);
    }

    public async Task<Outcome<EmailPreview>> PreviewAsync(UserRow user, string text, Call call) =>
        (await FindAsync(user, text, call)).Failed(out var token, out var error) ? error : new EmailPreview(token.Email!);

    public async Task<Outcome<User>> VerifyAsync(UserRow user, string text, Call call)
    {
        if ((await FindAsync(user, text, call)).Failed(out var token, out var error)
            || (error = NameEditing.RefuseNewAddress(call)) is not null)
        {
            return error;
        }

        var edit = new UserEdit { Email = new KeyedName(token.Email!, token.EmailKey!), Languages = LanguageTags.ToKeep(call.Languages) };
        var verified = await editor.ApplyAsync(edit, call, change => enrollments.SpendAsync(call.Authority, token, call.Now, change));
        return verified.Failed(out var changed, out error) ? error : changed.ToWire();
    }

    // Only for the user who asked, so that nobody can be led to verify an address for someone else's account.
    private Task<Outcome<EnrollmentRow>> FindAsync(UserRow user, string text, Call call) =>
        tokens.FindAsync(text, token => token.Kind == EnrollmentKind.AddressCheck && token.UserId == user.Id, call);
}
