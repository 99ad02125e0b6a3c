using SmtpServer.Protocol;

namespace PasskeyServer.Browser.Tests.AdminConsole;

public sealed class FailureTests(Chromium chromium)
{
    [Fact]
    public async Task A_mail_that_is_refused_is_shown_to_the_person_and_to_the_admin_who_still_gets_the_link()
    {
        await using var inbox = await Inbox.StartAsync();
        await using var site = await Site.StartAsync(inbox.Variables);
        await using var root = await Operator.ArriveAsync(chromium, site, "root");
        inbox.Refusals.Enqueue(SmtpReplyCode.MailboxUnavailable);
        inbox.Refusals.Enqueue(SmtpReplyCode.MailboxUnavailable);

        await root.FollowAsync("Users");
        await root.PressAsync("Invite a user");
        await root.TypeAsync("Username", "ada");
        await root.Dialog.GetByLabel("E-mail address").FillAsync("ada@example.org");
        await root.Dialog.GetByLabel("Send the link by e-mail").CheckAsync();
        await root.PressAsync("Create invitation");
        await Expect(root.Dialog).ToContainTextAsync("The mail to ada@example.org was not sent.");
        await Expect(root.Dialog).ToContainTextAsync("The mail server answered 550");
        await Expect(root.Dialog.Locator(".secret")).ToContainTextAsync("#enroll=");
        await root.InspectAsync("console-link-not-mailed");

        await using var grace = await Visitor.ArriveAsync(chromium);
        await grace.JoinAsync(site.Url, "grace");
        await grace.PressAsync("Profile");
        await grace.PressAsync("Add an address");
        await grace.TypeAsync("E-mail address", "grace@example.org");
        await grace.PressInDialogAsync("Send link");
        await Expect(grace.Dialog).ToContainTextAsync("The mail server refused that address, so no link was sent.");
        await grace.InspectAsync("address-refused");

        inbox.HangsUp = true;
        await grace.PressInDialogAsync("Send link");
        await Expect(grace.Dialog).ToContainTextAsync("The link may have been sent.");
        await root.OpenAsync($"{site.Url}/admin");
        await root.ReadsAsync("The last mail failed");
        await root.InspectAsync("console-failing");
    }
}
