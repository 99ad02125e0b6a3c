using PasskeyServer.Contracts;
using PasskeyServer.Domain.Enrollments;
using PasskeyServer.Domain.Mail;
using PasskeyServer.Domain.Users;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Admin;

/// <summary>Finds or makes a user, and gives the token for a passkey on that account.</summary>
internal sealed class Invitations(UserStore users, EnrollmentStore enrollments, Outbox outbox)
{
    private const int DefaultTtl = 24 * 60 * 60;
    private const int MaxTtl = 30 * DefaultTtl;

    public async Task<Outcome<AdminEnrollment>> InviteAsync(AdminEnrollmentRequest request, Call call)
    {
        KeyedName? email = null;
        if (Names.ReadUsername(request.Username).Failed(out var name, out var error)
            || Names.ReadOptionalLabel("displayName", request.DisplayName).Failed(out var displayName, out error)
            || Names.ReadExternalId(request.ExternalId).Failed(out var externalId, out error)
            || (!string.IsNullOrWhiteSpace(request.Email) && Names.ReadEmail(request.Email).Failed(out email, out error)))
        {
            return error;
        }

        if (request.Ttl is < 1 or > MaxTtl)
        {
            return Errors.Invalid($"'ttl' must be from 1 to {MaxTtl} seconds.");
        }

        var lifetime = TimeSpan.FromSeconds(request.Ttl ?? DefaultTtl);
        var (user, namesake) = await FindAsync(name, externalId);
        if (user is null && namesake is null)
        {
            var made = NewAccount.Of(name, displayName).ToRow(email, call.Now, externalId);
            var token = EnrollmentToken.New(EnrollmentKind.Invitation, made.Id, lifetime, call);
            if (await enrollments.TryInviteNewAsync(made, token.Row, call.Event(EventTypes.UserCreated, made.Id), token.Record(call)))
            {
                return Answer(token, made, created: true);
            }

            // Another request got there first, or else the address is taken.
            (user, namesake) = await FindAsync(name, externalId);
        }

        if (namesake is not null && namesake.Id != user?.Id)
        {
            return Errors.UsernameTaken;
        }

        return user is null ? WriteResult.EmailTaken.ToError()! : await InviteAgainAsync(user, email, lifetime, call);
    }

    private static AdminEnrollment Answer(EnrollmentToken token, UserRow user, bool created) =>
        new(token.Text, token.Url, token.Row.ExpiresAt!.Value, user.ToAdminWire(), created);

    // An external id alone decides: a stranger who took the name first must not be handed the token's user.
    private async Task<(UserRow? User, UserRow? Namesake)> FindAsync(KeyedName name, string? externalId)
    {
        var namesake = await users.FindByNameAsync(name.Key);
        return (externalId is null ? namesake : await users.FindByExternalIdAsync(externalId), namesake);
    }

    private async Task<Outcome<AdminEnrollment>> InviteAgainAsync(UserRow user, KeyedName? email, TimeSpan lifetime, Call call)
    {
        if (user.Disabled)
        {
            return Errors.AccountDisabled;
        }

        var token = EnrollmentToken.New(EnrollmentKind.Invitation, user.Id, lifetime, call);
        var formerAddress = user.Email;
        var result = await enrollments.AddAsync(token.Row, locked =>
        {
            user = locked;
            return [.. email is null ? [] : UserEditor.SetVerifiedEmail(locked, email, call), token.Record(call)];
        });
        if (result.ToError() is { } error)
        {
            return error;
        }

        outbox.NotifyIfAddressChanged(formerAddress, user, call);
        return Answer(token, user, created: false);
    }
}
