using PasskeyServer.AdminConsole;
using PasskeyServer.AdminConsole.Audit;

namespace PasskeyServer.Core.Tests.AdminConsole;

public class AuditTests
{
    [Fact]
    public void The_list_and_its_download_take_the_same_filters_and_only_the_list_a_page()
    {
        const string Filters = "userId=7&type=a%26b&outcome=refused&from=2026-03-01&to=2026-03-02T10%3A00%2B01%3A00";
        var desk = Desk.At($"/admin/audit?{Filters}&cursor=c&other=1");

        Assert.Equal([$"GET /events?{Filters}&limit=25&cursor=c", "GET /users/7"], desk.Waiting);
        Assert.Equal($"/v1/admin/events.csv?{Filters}", desk.Screen<AuditScreen>().CsvAddress);
    }

    [Fact]
    public void Choosing_a_user_keeps_the_other_filters_and_starts_at_the_first_page()
    {
        var picker = new UserPicker(Place.Parse("/admin/audit?type=signed_in&cursor=c"));

        Assert.Equal("/admin/audit?type=signed_in&userId=admin-1", picker.Choose(Desk.Admin).Address);
    }
}
