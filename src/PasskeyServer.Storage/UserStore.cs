using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

internal sealed class UserStore(Database database)
{
    public Task<UserRow?> FindAsync(Guid id) => database.ReadAsync(db => db.Users.SingleOrDefaultAsync(u => u.Id == id));

    public Task<UserRow?> FindByNameAsync(string usernameKey) =>
        database.ReadAsync(db => db.Users.SingleOrDefaultAsync(u => u.UsernameKey == usernameKey));
}
