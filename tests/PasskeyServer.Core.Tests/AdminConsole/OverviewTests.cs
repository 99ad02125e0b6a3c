using PasskeyServer.AdminConsole.Overview;

namespace PasskeyServer.Core.Tests.AdminConsole;

public class OverviewTests
{
    [Theory]
    [InlineData(0, 2)]
    [InlineData(7, 8)]
    [InlineData(10, 10)]
    [InlineData(11, 20)]
    [InlineData(4_300, 6_000)]
    public void The_scale_is_round_and_holds_the_busiest_day(long most, long top) =>
        Assert.Equal(top, OverviewScreen.ScaleOf([new(default, most / 2, most - (most / 2), 0), new(default, 0, 0, 0)]));

    [Theory]
    [InlineData(1, 0, 0, "groups users apps")]
    [InlineData(2, 1, 0, "apps")]
    [InlineData(2, 1, 1, "")]
    [InlineData(50, 0, 0, "")]
    public void A_new_server_is_told_what_is_left_to_do(int users, int groups, int apps, string left)
    {
        var steps = OverviewScreen.FirstSteps(new(default, new(users, 0, users, 0, 0), [], [], groups, apps, CanMail: false));

        Assert.Equal(left, string.Join(' ', steps.Where(step => !step.Done).Select(step => step.Section)));
        Assert.Equal(left == "", steps.Length == 0);
    }
}
