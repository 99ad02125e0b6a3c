using PasskeyServer.AdminConsole;
using PasskeyServer.AdminConsole.Users;

namespace PasskeyServer.Core.Tests.AdminConsole;

public class ReadingTests
{
    private static readonly Page<User> s_ada = new([Samples.User], NextCursor: "c+2");

    [Theory]
    [InlineData("/admin/", "/admin")]
    [InlineData("/ADMIN//users/?state=invited&search=a+b%26c&empty=&bare", "/admin/users?search=a%20b%26c&state=invited")]
    [InlineData("/admin/groups/a%2Fb?tab=1&tab=2", "/admin/groups/a%2Fb?tab=1")]
    [InlineData("/admin/%zz?x=%", "/admin/%25zz?x=%25")]
    public void An_address_has_one_spelling(string typed, string spelled)
    {
        Assert.Equal(spelled, Place.Parse(typed).Address);
        Assert.Equal(Place.Parse(typed), Place.Parse(spelled));
    }

    [Fact]
    public void Text_from_the_address_stays_text_in_the_request()
    {
        Assert.Equal(["GET /users/..%2Fapps%3Fx"], Desk.At("/admin/users/..%2Fapps%3Fx").Waiting);
        Assert.Contains("GET /users?search=a%26state%3Dadmin&limit=25", Desk.At("/admin/users?search=a%26state%3Dadmin").Waiting);
    }

    [Fact]
    public void A_search_waits_for_a_pause_and_keeps_the_old_list_up_meanwhile()
    {
        var desk = Desk.At("/admin/users").Answer("GET /users", s_ada).Answer("GET /groups", new Page<Group>([]));

        desk.Send(new Intent.Search(Place.Parse("/admin/users?search=b"))).Send(new Intent.Search(Place.Parse("/admin/users?search=bo")));
        Assert.Empty(desk.Waiting);

        Assert.Equal(["GET /users?search=bo&limit=25"], desk.Wait().Waiting);
        Assert.True(UsersOf(desk) is { Loading: true, Value.Items.Count: 1 } && desk.View.ReplacesAddress);
    }

    [Fact]
    public void A_late_answer_does_not_replace_a_newer_one()
    {
        var desk = Desk.At("/admin/users");
        var first = desk.IdOf("GET /users");

        desk.Send(new Intent.Refresh());
        Assert.NotEqual(first, desk.IdOf("GET /users"));
        desk.Answer("GET /users", new Page<User>([])).Answer(first, s_ada);

        Assert.Empty(UsersOf(desk).Value!.Items);
    }

    [Fact]
    public void One_users_activity_is_not_shown_as_anothers()
    {
        var desk = Desk.At("/admin/users/a?tab=activity").Answer("GET /events", new Page<AuditEvent>([]));

        desk.Go("/admin/users/b?tab=activity");

        Assert.Null(desk.View.Read(desk.Screen<UserScreen>().Activity).Value);
    }

    [Fact]
    public void Paging_keeps_the_filters_and_knows_the_way_back_and_a_new_filter_starts_over()
    {
        var desk = Desk.At("/admin/users?state=active").Send(new Intent.NextPage("c+2"));

        Assert.Contains("GET /users?state=active&limit=25&cursor=c%2B2", desk.Waiting);
        Assert.Equal("/admin/users?state=active", desk.View.PreviousPage?.Address);
        Assert.Equal("/admin/users?state=admin", desk.View.Screen.Place.With("state", "admin").Address);
    }

    [Fact]
    public void A_short_list_is_read_to_its_end()
    {
        Group staff = new("staff", 0, Samples.User.CreatedAt);

        var desk = Desk.At("/admin/users")
            .Answer("GET /groups?limit=200", new Page<Group>([staff], "more"))
            .Answer("GET /groups?limit=200&cursor=more", new Page<Group>([staff with { Name = "vips" }]));

        Assert.Equal(["staff", "vips"], desk.View.Read(Lookups.AllGroups).Value!.Items.Select(group => group.Name));
    }

    [Fact]
    public void A_failure_is_shown_with_the_servers_cause_and_can_be_retried()
    {
        var desk = Desk.At("/admin/users?state=x")
            .Answer("GET /users", Answers.Json(new Problem(400, "invalid_request", "Bad", "No x."), 400));
        Assert.Equal("No x.", UsersOf(desk).Failure?.Detail);

        desk.Send(new Intent.Refresh()).Answer("GET /users", s_ada);

        Assert.True(UsersOf(desk) is { Failure: null, Value: not null });
    }

    private static Reading<Page<User>> UsersOf(Desk desk) => desk.View.Read(desk.Screen<UsersScreen>().Users);
}
