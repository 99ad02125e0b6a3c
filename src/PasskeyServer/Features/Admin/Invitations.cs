using PasskeyServer.Contracts;
using PasskeyServer.Domain.Enrollments;
using PasskeyServer.Domain.Users;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Admin;

/// <summary>Finds or makes a user, and gives the token for a passkey on that account.</summary>
internal sealed class Invitations(
    UserStore users,
    EnrollmentStore enrollments,
    UserEditor editor,
    UserDirectory directory,
    GroupDirectory groups,
    InvitationMail mail,
    FirstAdmin first)
{
    private const int DefaultTtl = 24 * 60 * 60;
    public const int MaxTtl = 30 * DefaultTtl;

    private static readonly ApiError s_firstAdmin = new(
        ErrorCodes.UsernameTaken,
        "The server gave this name to its first admin. If that is whom you mean, send { \"existing\": true }, or add --existing.");

    private static readonly ApiError s_anothersAddress = new(
        ErrorCodes.UsernameTaken,
        "An account with another name has this e-mail address, and signs in with it. "
        + "If that is whom you mean, send { \"existing\": true } and no 'externalId', or add --existing. Otherwise choose another name.");

    public async Task<Outcome<AdminEnrollment>> InviteAsync(AdminEnrollmentRequest request, Call call) =>
        (await MakeAsync(request, call)).Failed(out var made, out var error) ? error
        : request.SendMail == true ? await mail.SendAsync(made, call)
        : made;

    private async Task<Outcome<AdminEnrollment>> MakeAsync(AdminEnrollmentRequest request, Call call)
    {
        KeyedName? email = null;
        if (Names.ReadUsername(request.Username).Failed(out var name, out var error)
            || Names.ReadOptionalLabel("displayName", request.DisplayName).Failed(out var displayName, out error)
            || Names.ReadStoredExternalId(request.ExternalId).Failed(out var externalId, out error)
            || (!string.IsNullOrWhiteSpace(request.Email) && Names.ReadEmail(request.Email).Failed(out email, out error))
            || (await groups.ResolveAsync(request.Groups)).Failed(out var joins, out error))
        {
            return error;
        }

        if (request.Ttl is < 1 or > MaxTtl)
        {
            return Errors.Invalid($"'ttl' must be from 1 to {MaxTtl} seconds.");
        }

        var lifetime = TimeSpan.FromSeconds(request.Ttl ?? DefaultTtl);
        var edit = new UserEdit { Email = email, Joins = joins, Admin = request.Admin == true ? true : null };
        var (user, namesake, isByAddress) = await FindAsync(name, externalId);
        if ((user is null && Names.ReadExternalId(externalId).Failed(out _, out error))
            || (error = Names.RefuseUnknownCharacters(user is null ? name : null, email, user)) is not null)
        {
            return error;
        }

        if (request.SendMail == true && InvitationMail.RefuseIfImpossible(email?.Text ?? user?.Email, call) is { } unsendable)
        {
            return unsendable;
        }

        if (user is null && namesake is null)
        {
            var made = NewAccount.Of(name, displayName).ToRow(email, call.Now, externalId);
            var token = EnrollmentToken.New(EnrollmentKind.Invitation, made.Id, lifetime, call);
            EventRow[] events = [call.Event(EventTypes.UserCreated, made.Id), .. edit.ApplyTo(made, call), token.Record(call)];
            var result = await enrollments.InviteNewAsync(call.Authority, made, token.Row, events);
            if (result != WriteResult.UsernameTaken)
            {
                return result.ToError() is { } refusal ? refusal : await AnswerAsync(token, made, created: true);
            }

            // Another request got there first, or else the address is taken.
            (user, namesake, isByAddress) = await FindAsync(name, externalId);
        }

        if (isByAddress && (user is null || request.Existing != true))
        {
            return s_anothersAddress;
        }

        if (namesake is not null && namesake.Id != user?.Id)
        {
            return Errors.UsernameTaken;
        }

        if (request.Existing == false && user is not null)
        {
            return namesake is null ? WriteResult.ExternalIdTaken.ToError()! : Errors.UsernameTaken;
        }

        var isByNameAlone = externalId is null && request.Existing != true;
        if (isByNameAlone && request.Admin != true && user is not null && await first.StillHasOurNameAsync(user))
        {
            return s_firstAdmin;
        }

        return user is null ? WriteResult.EmailTaken.ToError()! : await InviteAgainAsync(user.Id, edit, isByNameAlone, lifetime, call);
    }

    private async Task<AdminEnrollment> AnswerAsync(EnrollmentToken token, UserRow user, bool created) =>
        new(token.Text, token.Url, token.Row.ExpiresAt!.Value, await directory.ShowAsync(user), created);

    // An external id alone decides: a stranger who took the name first must not be handed the token's user.
    private async Task<(UserRow? User, UserRow? Namesake, bool IsByAddress)> FindAsync(KeyedName name, string? externalId)
    {
        // The look-up that counts most comes last, so that it sees an account which a repeat of this request has just made.
        var addressee = await users.FindByEmailAsync(name.Key);
        var namesake = await users.FindByNameAsync(name.Key);
        var known = externalId is null ? null : await users.FindByExternalIdAsync(externalId);

        // People sign in by their address too, which a new account of that name would take from them.
        return namesake is null && known is null && addressee is not null
            ? (externalId is null ? addressee : null, addressee, IsByAddress: true)
            : (externalId is null ? namesake : known, namesake, IsByAddress: false);
    }

    private async Task<Outcome<AdminEnrollment>> InviteAgainAsync(
        Guid userId, UserEdit edit, bool isByNameAlone, TimeSpan lifetime, Call call)
    {
        var invitee = isByNameAlone ? new Invitee(edit.Email is not null, edit.Joins) : null;
        var token = EnrollmentToken.New(EnrollmentKind.Invitation, userId, lifetime, call);
        var invited = await editor.ApplyAsync(edit, call, change =>
            enrollments.InviteAsync(call.Authority, token.Row, token.Record(call), invitee, change));
        return invited.Failed(out var user, out var error) ? error : await AnswerAsync(token, user, created: false);
    }
}
