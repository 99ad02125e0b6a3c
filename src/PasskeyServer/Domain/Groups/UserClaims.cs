using System.Text.Json;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Groups;

internal sealed class UserClaims(GroupStore groups)
{
    /// <summary>The further claims that apps get about a user: their own, over those of their groups in the order of the names.</summary>
    public async Task<Dictionary<string, JsonElement>> OfAsync(UserRow user) =>
        FurtherClaims.Merge(user.Claims, await groups.ClaimsOfAsync(user));
}
