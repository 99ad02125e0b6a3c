using PasskeyServer.AdminConsole.Groups;

namespace PasskeyServer.Core.Tests.AdminConsole;

public class GroupsTests
{
    [Fact]
    public void A_new_group_is_saved_with_its_claims_and_then_shown()
    {
        var desk = Desk.At("/admin/groups").Submit(new GroupForm(" staff ", "All of us", """{ "level": 2 }"""));

        desk.Refuse("GET /groups/staff", ErrorCodes.NotFound);
        Assert.Equal("""{"description":"All of us","claims":{"level":2}}""", desk.BodyOf("PUT /groups/staff"));
        desk.Answer("PUT /groups/staff");

        Assert.Equal("staff", desk.Screen<GroupScreen>().Name);
        Assert.Null(desk.View.Dialog);
        Assert.Contains("GET /users?group=staff&limit=25", desk.Waiting);
    }

    [Fact]
    public void A_new_group_does_not_replace_one_of_that_name()
    {
        var desk = Desk.At("/admin/groups").Submit(new GroupForm("staff")).Answer("GET /groups/staff");

        Assert.Equal("admin.group.exists", desk.View.Note?.Key);
        Assert.Equal("staff", desk.Dialog<GroupForm>().Name);
        Assert.DoesNotContain("PUT /groups/staff", desk.Waiting);
    }

    [Theory]
    [InlineData("", "", "admin.group.nameInvalid")]
    [InlineData("..", "", "admin.group.nameInvalid")]
    [InlineData("a/b", "", "admin.group.nameInvalid")]
    [InlineData("staff", "level: 2", "admin.claims.invalid")]
    [InlineData("staff", "[1]", "admin.claims.invalid")]
    [InlineData("staff", """{"a":1,"a":2}""", "admin.claims.invalid")]
    [InlineData("staff", """{"a":"\ud800"}""", "admin.claims.invalid")]
    public void What_cannot_be_sent_is_refused_in_the_dialog(string name, string claims, string why)
    {
        var desk = Desk.At("/admin/nowhere").Submit(new GroupForm(name, Claims: claims));

        Assert.Equal(why, desk.View.Note?.Key);
        Assert.Equal(claims, desk.Dialog<GroupForm>().Claims);
        Assert.Empty(desk.Waiting);
    }

    [Fact]
    public void A_deleted_group_leads_back_to_the_list()
    {
        var desk = Desk.At("/admin/groups/staff");

        desk.Submit(desk.Screen<GroupScreen>().Delete()).Answer("DELETE /groups/staff");

        Assert.Equal("/admin/groups", desk.View.Screen.Place.Address);
    }
}
