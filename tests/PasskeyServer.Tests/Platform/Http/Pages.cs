using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Platform.Http;

internal static class Pages
{
    /// <param name="path">With a query, to which the cursor is added.</param>
    public static async Task<List<T>> ReadAllAsync<T>(ApiClient api, string path)
    {
        List<T> items = [];
        for (var cursor = ""; cursor is not null;)
        {
            var page = (await api.GetAsync($"{path}&cursor={cursor}")).As<Page<T>>();
            items.AddRange(page.Items);
            cursor = page.NextCursor;
        }

        return items;
    }
}
