using System.Security.Cryptography;
using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Users;

/// <summary>Corrects the keys of names and addresses that were stored by an ICU which did not know all their characters.</summary>
/// <remarks>
/// Each ICU leaves alone the names that it cannot judge, and all that can judge a name agree on its key. So instances and commands with
/// different versions never undo each other's work. Each account is changed under its lock, so any number may run this at once.
/// </remarks>
internal sealed partial class NameRekeying(Database database, UserChanges users, ILogger<NameRekeying> logger)
{
    /// <summary>Recorded once every name has been checked under this version.</summary>
    public static string Fact => $"name_keys/{Icu.Version}";

    /// <summary>Gives the number of accounts that had to be renamed.</summary>
    public async Task<int> RunAsync(Call call)
    {
        var (facts, store, renamed) = (new FactStore(database), new NameKeyStore(database), 0);
        if (await facts.GetAsync(Fact) is not null)
        {
            return 0;
        }

        await store.CancelLinksAsync(IsStale);
        await foreach (var names in store.ListAsync())
        {
            if (names.Email is not null && IsStale(names.Email, names.EmailKey!))
            {
                await RekeyAddressAsync(names, call);
            }

            if (IsStale(names.Username, names.UsernameKey) && !await TryRekeyUsernameAsync(names, call) && await RenameAsync(names, call))
            {
                renamed++;
            }
        }

        await facts.SetAsync(Fact, "checked");
        return renamed;
    }

    private static bool IsStale(string text, string key) => Icu.Knows(text) && Names.KeyOf(text) != key;

    // An address that passes for another must not get that one's key. It keeps its old key, which nothing that is typed can match.
    private async Task RekeyAddressAsync(StoredNames names, Call call)
    {
        if (Names.ReadEmail(names.Email).Failed(out var address, out _) || WriteResult.EmailTaken == await ChangeAsync(names, call, user =>
        {
            user.EmailKey = user.Email == names.Email ? address.Key : user.EmailKey;
            return [];
        }))
        {
            LogAddress(names.UserId);
        }
    }

    private async Task<bool> TryRekeyUsernameAsync(StoredNames names, Call call) =>
        WriteResult.UsernameTaken != await ChangeAsync(names, call, user =>
        {
            user.UsernameKey = Names.KeyOf(names.Username);
            return [];
        });

    // The account that already has the key keeps it. This one keeps all but its name, and can sign in without typing that.
    private async Task<bool> RenameAsync(StoredNames names, Call call)
    {
        var suffix = RandomNumberGenerator.GetHexString(8, lowercase: true);
        var name = Names.ReadUsername($"{names.Username.Split('@')[0]}-{suffix}").Failed(out var longer, out _)
            ? new KeyedName(suffix, suffix)
            : longer;
        var isRenamed = false;
        var result = await ChangeAsync(names, call, user =>
        {
            (user.Username, user.UsernameKey, isRenamed) = (name.Text, name.Key, true);
            return [call.Event(EventTypes.UserUpdated, user.Id, detail: "username")];
        });
        if (result != WriteResult.Done || !isRenamed)
        {
            return false;
        }

        LogRenamed(names.UserId);
        return true;
    }

    // Nothing changes if another process has got there first. The old key is not reserved, since no name has it any more.
    private Task<WriteResult> ChangeAsync(StoredNames names, Call call, Func<UserRow, EventRow[]> change) => users.VacateNameAsync(
        call.Authority, names.UserId, user => (user.Username, user.UsernameKey) == (names.Username, names.UsernameKey) ? change(user) : []);

    [LoggerMessage(
        LogLevel.Warning,
        "Under this version of Unicode, the username of the user {UserId} is the same as another user's, so it has been given a suffix.")]
    private partial void LogRenamed(Guid userId);

    [LoggerMessage(
        LogLevel.Warning,
        "Under this version of Unicode, the e-mail address of the user {UserId} passes for another, so it no longer finds the account.")]
    private partial void LogAddress(Guid userId);
}
