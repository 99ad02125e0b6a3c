using System.Security.Cryptography;
using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Users;

/// <summary>One user's passkeys, for that user or an administrator.</summary>
internal sealed class PasskeyList(PasskeyStore passkeys)
{
    /// <summary>Oldest first.</summary>
    /// <param name="current">The id of the one to mark.</param>
    public async Task<Outcome<Page<Passkey>>> ListAsync(Guid userId, PageQuery page, byte[]? current = null) => Paging.Read(page).Failed(
        out var paging, out var error)
        ? error
        : paging.OfAll(
            await passkeys.ListAsync(userId),
            passkey => $"{passkey.CreatedAt.Ticks:D19} {Bytes.Encode(SHA256.HashData(passkey.Id))}",
            passkey => passkey.ToWire() with { Current = passkey.Id.AsSpan().SequenceEqual(current) ? true : null });

    /// <summary>Never paged: a password manager deletes the passkeys that this list lacks.</summary>
    public async Task<SignalData> SignalsAsync(UserRow user, Call call) => new(
        call.Settings.WebAuthn.RpId,
        Bytes.Encode(user.Handle),
        user.Username,
        user.DisplayName,
        (await passkeys.ListAsync(user.Id)).ConvertAll(passkey => Bytes.Encode(passkey.Id)));

    public async Task<Outcome<Passkey>> RenameAsync(Guid userId, string id, string newName, Call call)
    {
        if (Names.ReadLabel("name", newName).Failed(out var name, out var error))
        {
            return error;
        }

        if (!Bytes.TryDecode(id, out var key))
        {
            return Errors.NotFound;
        }

        var record = call.Event(EventTypes.PasskeyRenamed, userId, key, name);
        if ((await passkeys.RenameAsync(call.Authority, userId, key, name, record)).ToError() is { } refusal)
        {
            return refusal;
        }

        return await passkeys.FindAsync(userId, key) is { } renamed ? renamed.ToWire() : Errors.NotFound;
    }

    /// <param name="id">None for all of them.</param>
    public async Task<ApiError?> RemoveAsync(Guid userId, string? id, int mustRemain, Call call)
    {
        byte[]? key = null;
        if (id is not null && !Bytes.TryDecode(id, out key))
        {
            return Errors.NotFound;
        }

        var result = await passkeys.RemoveAsync(
            call.Authority, userId, key, mustRemain, passkey => call.Event(EventTypes.PasskeyRemoved, userId, passkey.Id, passkey.Name));
        return result.ToError();
    }
}
