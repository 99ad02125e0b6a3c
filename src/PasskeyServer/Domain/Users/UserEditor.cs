using System.Security.Cryptography;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Keys;
using PasskeyServer.Domain.Mail;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Users;

/// <summary>Changes, resets and erases accounts. Who may do so is for the caller to decide.</summary>
internal sealed class UserEditor(UserStore users, UserChanges changes, KeyRing keys, Outbox outbox)
{
    public async Task<Outcome<UserRow>> UpdateAsync(Guid id, AdminUpdateUserRequest request, Call call) =>
        UserEdit.Read(request).Failed(out var edit, out var error) ? error
        : await users.FindAsync(id) is not { } user ? Errors.NotFound
        : Names.RefuseUnknownCharacters(edit.Name, edit.Email, user) is { } unknown ? unknown
        : call.IsStale && edit.GivesAccessTo(user) ? Errors.StaleConsole
        : await ApplyAsync(edit, call, change => changes.UpdateAsync(call.Authority, id, change));

    /// <summary>Makes an edit, and tells the former address if there is a new one.</summary>
    /// <param name="write">The transaction, which runs the change that it is given on the locked user.</param>
    public async Task<Outcome<UserRow>> ApplyAsync(
        UserEdit edit, Call call, Func<Func<UserRow, IEnumerable<EventRow>>, Task<WriteResult>> write)
    {
        (UserRow? updated, (string? Address, string? Languages) former) = (null, default);
        IEnumerable<EventRow> Change(UserRow user)
        {
            (updated, former) = (user, (user.Email, user.Languages));
            return edit.ApplyTo(user, call);
        }

        // A rename reserves the old name under a key.
        await (edit.NewNameUnder(call.Settings) is null ? Task.CompletedTask : keys.EnsureOpenAsync());
        var result = await write(Change);
        if (result == WriteResult.UsernameTaken && edit is { Name: null, Email: { } email } && await VacateAsync(email, call))
        {
            result = await write(Change);
        }

        if (result.ToError() is { } refusal)
        {
            return refusal;
        }

        outbox.NotifyIfAddressChanged(former, updated!, call);
        return updated!;
    }

    /// <summary>
    /// Where usernames are addresses, a name belongs to whoever proves its mailbox. This is the account that must give it up: one
    /// whose holder only picked it, from before. A name that an administrator or an import gave is likely the same person's.
    /// </summary>
    public async Task<UserRow?> FindSquatterAsync(KeyedName provedAddress, Call call) =>
        call.Settings.Access.Registration == RegistrationMode.Email
        && await users.FindByEmailAsync(provedAddress.Key) is null
        && await users.FindByNameAsync(provedAddress.Key) is { ChoseName: true } holder
            ? holder
            : null;

    /// <summary>The squatter keeps everything else, and gets a name that cannot pass for an address. False if there is none.</summary>
    public async Task<bool> VacateAsync(KeyedName provedAddress, Call call)
    {
        if (await FindSquatterAsync(provedAddress, call) is not { } holder)
        {
            return false;
        }

        var name = $"{holder.Username.Split('@')[0]}-{RandomNumberGenerator.GetHexString(8, lowercase: true)}";
        var edit = new UserEdit { Name = new KeyedName(name, Names.KeyOf(name)) };

        // Where the mailbox's owner works from is not the holder's to see in their activity.
        var server = new Call(Actors.Command, call.Now, call.Settings);
        return WriteResult.Done == await changes.VacateNameAsync(call.Authority, holder.Id, user =>
            (user.UsernameKey, user.EmailKey) == (holder.UsernameKey, holder.EmailKey) ? edit.ApplyTo(user, server) : []);
    }

    public async Task<Outcome<UserRow>> ResetAsync(Guid id, bool keepEmail, Call call)
    {
        UserRow? reset = null;
        var result = await changes.ResetAsync(call.Authority, id, call.Event(EventTypes.UserReset, id), (user, passkeys) =>
        [
            .. passkeys.Select(passkey => call.Event(EventTypes.PasskeyRemoved, id, passkey.Id, passkey.Name)),
            .. new UserEdit { RemovesEmail = !keepEmail }.ApplyTo(reset = user, call),
        ]);
        return result.ToError() is { } refusal ? refusal : reset!;
    }

    /// <summary>The record that stays behind holds the id alone: a user's own address would be personal data too.</summary>
    public async Task<ApiError?> EraseAsync(Guid id, Call call)
    {
        var recorder = call.Actor == Actors.User || call.AdminId == id
            ? new Call(call.Actor, call.Now, call.Settings) { AdminId = call.AdminId }
            : call;
        await keys.EnsureOpenAsync();
        return (await changes.EraseAsync(call.Authority, id, recorder.Event(EventTypes.UserDeleted, id))).ToError();
    }
}
