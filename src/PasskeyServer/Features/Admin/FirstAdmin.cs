using System.Security.Cryptography;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Enrollments;
using PasskeyServer.Domain.Users;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Admin;

/// <summary>Invites somebody while nobody can open the console. Its account is known by its id: anyone may have taken the name.</summary>
internal sealed class FirstAdmin(Database database, UserStore users, EnrollmentStore enrollments, UserDirectory directory)
{
    public static readonly TimeSpan Lifetime = TimeSpan.FromHours(1);

    private const string Name = "admin";
    private const string IdFact = "first_admin";

    private readonly FactStore _facts = new(database);

    /// <summary>None if there is an admin. The link takes the place of the one before.</summary>
    public async Task<AdminEnrollment?> InviteAsync(Call call)
    {
        await using var turn = await database.LockForSetupAsync();
        for (var name = Name; !await database.HasAnAdminAsync(); name = $"{Name}-{RandomNumberGenerator.GetHexString(4, lowercase: true)}")
        {
            var waiting = await FindAsync() is { Admin: true, Disabled: false } found ? found : null;
            var user = waiting ?? NewAccount.Of(new KeyedName(name, Names.KeyOf(name)), displayName: null).ToRow(null, call.Now);
            var token = EnrollmentToken.New(EnrollmentKind.Invitation, user.Id, Lifetime, call);
            var result = waiting is null
                ? await MakeAsync(user, token, call)
                : await enrollments.ReplaceTokensAsync(call.Authority, token.Row, token.Record(call));
            if (result == WriteResult.Done)
            {
                return new(token.Text, token.Url, token.Row.ExpiresAt!.Value, await directory.ShowAsync(user), Created: waiting is null);
            }
        }

        return null;
    }

    /// <summary>An app that invites its users by name knows nothing of this account, and one of them may pick the same name.</summary>
    public async Task<bool> StillHasOurNameAsync(UserRow user) =>
        user.UsernameKey.StartsWith(Names.KeyOf(Name), StringComparison.Ordinal) && (await FindAsync())?.Id == user.Id;

    private async Task<UserRow?> FindAsync() => Guid.TryParse(await _facts.GetAsync(IdFact), out var id) ? await users.FindAsync(id) : null;

    // The id is noted first, so that a crash in between leaves no account behind.
    private async Task<WriteResult> MakeAsync(UserRow user, EnrollmentToken token, Call call)
    {
        await _facts.SetAsync(IdFact, user.Id.ToString());
        EventRow[] events = [call.Event(EventTypes.UserCreated, user.Id), .. new UserEdit { Admin = true }.ApplyTo(user, call)];
        return await enrollments.InviteNewAsync(call.Authority, user, token.Row, [.. events, token.Record(call)]);
    }
}
