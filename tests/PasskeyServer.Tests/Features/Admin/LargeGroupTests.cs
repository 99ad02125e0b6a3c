using PasskeyServer.Contracts;
using PasskeyServer.Features.Admin;
using PasskeyServer.Storage;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Admin;

public class LargeGroupTests
{
    private const int Users = MemberCounts.MostForEachView + 1;

    [Theory]
    [BothStores]
    public async Task Members_are_paged_by_name_however_far_apart_their_names_are(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        int[] members = [0, 1, 2, 3, 4, 450, 451, 452, 990, 1000];
        await SeedAsync(server, members.Contains);
        (string Filter, Func<int, bool> Leaves)[] searches =
        [
            ("", _ => true),
            ("&state=invited", number => number % 2 == 0),
            ("&search=user0", number => number < 1000),
            ("&search=user0&state=active", number => number % 2 == 1),
        ];
        foreach (var (filter, leaves) in searches)
        {
            List<string> listed = [];
            for (var cursor = ""; cursor is not null;)
            {
                var after = cursor is "" ? "" : $"&cursor={cursor}";
                var page = (await server.Admin.GetAsync($"/v1/admin/users?group=staff&limit=1{filter}{after}")).As<Page<User>>();
                listed.AddRange(page.Items.Select(user => user.Username));
                cursor = page.NextCursor;
            }

            Assert.Equal(members.Where(leaves).Select(NameOf), listed);
        }
    }

    [Fact]
    public async Task A_large_group_is_counted_again_after_a_while_or_a_change_to_it_and_a_small_one_each_time()
    {
        await using var server = await TestServer.StartAsync();
        var users = await SeedAsync(server, _ => true);
        async Task<int> CountAsync() => (await server.Admin.GetAsync("/v1/admin/groups")).As<Page<Group>>().Items[0].MemberCount;
        async Task InviteAsync(string username) =>
            (await server.Admin.PostAsync("/v1/admin/enrollments", new AdminEnrollmentRequest(username) { Groups = ["staff"] })).Is(201);

        Assert.Equal(Users, await CountAsync());
        await InviteAsync("ada");
        Assert.Equal(Users, await CountAsync());
        server.Clock.Jump(Overview.Kept);
        Assert.Equal(Users + 1, await CountAsync());
        foreach (var user in users[..2])
        {
            (await server.Admin.DeleteAsync($"/v1/admin/groups/staff/members/{user.Id}")).Is(204);
        }

        Assert.Equal(Users - 1, await CountAsync());
        await InviteAsync("bob");
        Assert.Equal(Users, await CountAsync());
    }

    private static string NameOf(int number) => $"user{number:0000}";

    private static async Task<UserRow[]> SeedAsync(TestServer server, Func<int, bool> isMember)
    {
        (await server.Admin.PutAsync("/v1/admin/groups/staff")).Is(201);
        UserRow[] users =
        [
            .. from number in Enumerable.Range(0, Users)
               let id = Guid.NewGuid()
               select new UserRow
               {
                   Id = id,
                   Handle = id.ToByteArray(),
                   Username = NameOf(number),
                   UsernameKey = NameOf(number),
                   DisplayName = "",
                   CreatedAt = DateTime.UnixEpoch,
                   State = number % 2 == 0 ? AccountState.Invited : AccountState.Active,
                   Memberships = isMember(number) ? [new(id, "staff")] : [],
               },
        ];
        await server.Database.InsertAsync(users);
        return users;
    }
}
