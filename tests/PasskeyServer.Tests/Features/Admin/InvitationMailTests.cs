using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Admin;

public class InvitationMailTests
{
    [Fact]
    public async Task An_invitation_is_mailed_if_asked_and_nothing_is_made_where_it_cannot_be()
    {
        await using var inbox = await Inbox.StartAsync();
        await using var server = await TestServer.StartAsync(Store.Sqlite, inbox.Variables);
        var mailless = await TestServer.SharedAsync();

        var unaddressed = await server.Admin.PostAsync("/v1/admin/enrollments", new { username = "ada", sendMail = true });
        var unsendable = await mailless.Admin.PostAsync("/v1/admin/enrollments", new { username = "a", email = "a@b.org", sendMail = true });
        var silent = await InvitationTests.InviteAsync(server, new { username = "ada", email = "ada@example.org" });
        var again = await InvitationTests.InviteAsync(server, new { username = "ada", sendMail = true });
        var first = await InvitationTests.InviteAsync(server, new { username = "<b>bob", email = "bob@example.org", sendMail = true });

        Assert.Contains("'email'", unaddressed.IsRefused(400, ErrorCodes.InvalidRequest));
        Assert.Contains("smtp_url", unsendable.IsRefused(400, ErrorCodes.InvalidRequest));
        Assert.True(silent.Created);
        Assert.Equal(again.Url, (await inbox.NextAsync()).Link);
        var mail = await inbox.NextAsync();
        Assert.Equal((first.Url, "bob@example.org"), (mail.Link, mail.Message.To.Mailboxes.Single().Address));
        Assert.DoesNotContain("<b>", mail.Message.HtmlBody);
    }
}
