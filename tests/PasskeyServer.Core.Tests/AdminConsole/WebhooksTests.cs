using PasskeyServer.AdminConsole;
using PasskeyServer.AdminConsole.Webhooks;

namespace PasskeyServer.Core.Tests.AdminConsole;

public class WebhooksTests
{
    private static readonly DateTime s_noon = Desk.Admin.CreatedAt;
    private static readonly Webhook s_hook = new("7", "https://crm.example/in", Paused: false, 0, 0, 0, s_noon);

    [Fact]
    public void A_new_webhook_shows_its_secret_once_over_its_own_screen()
    {
        var desk = Desk.At("/admin/webhooks").Submit(new WebhookForm(" https://crm.example/in ").WithType("signed_in", true));

        Assert.Equal("""{"url":"https://crm.example/in"}""", desk.BodyOf("POST /webhooks"));
        desk.Answer("POST /webhooks", s_hook with { Secret = "whsec_1" });

        Assert.Equal("7", desk.Screen<WebhookScreen>().Id);
        Assert.Equal("whsec_1", desk.Dialog<WebhookSecret>().Webhook.Secret);
    }

    [Fact]
    public void Choosing_no_event_does_not_subscribe_to_all()
    {
        var desk = Desk.At("/admin/webhooks").Submit(WebhookForm.Of(s_hook with { Types = ["signed_in"] }).WithType("signed_in", false));

        Assert.Equal("admin.webhook.needsTypes", desk.View.Note?.Key);
        Assert.DoesNotContain("PATCH /webhooks/7", desk.Waiting);
    }

    [Theory]
    [InlineData(false, """["of_a_newer_server"]""")]
    [InlineData(true, "[]")]
    public void An_edit_keeps_the_types_unless_all_are_asked_for(bool all, string sent)
    {
        var desk = Desk.At("/admin/webhooks").Submit(WebhookForm.Of(s_hook with { Types = ["of_a_newer_server"] }) with { AllTypes = all });

        Assert.Equal($$"""{"url":"https://crm.example/in","types":{{sent}}}""", desk.BodyOf("PATCH /webhooks/7"));
    }

    [Fact]
    public void A_test_that_the_receiver_refuses_is_an_error_with_its_cause()
    {
        var desk = Desk.At("/admin/webhooks/7");

        desk.Send(new Intent.Run(desk.Screen<WebhookScreen>().Test()));
        desk.Answer("POST /webhooks/7/test", new WebhookTest(false, 500, "It broke."));

        Assert.Equal((Tone.Error, "It broke."), (desk.View.Note?.Tone, desk.View.Note?.Detail));
    }

    [Fact]
    public void A_failure_counts_until_something_gets_through_and_nothing_waits()
    {
        var failed = s_hook with { LastFailure = new(s_noon, "It broke.") };
        var mended = failed with { LastSuccessAt = s_noon.AddMinutes(1) };

        Assert.Equal(WebhookState.Active, s_hook.State());
        Assert.Equal(WebhookState.Failing, failed.State());
        Assert.Equal(WebhookState.Active, mended.State());
        Assert.Equal(WebhookState.Failing, (mended with { NextTryAt = s_noon.AddHours(1) }).State());
        Assert.Equal(WebhookState.Paused, (failed with { Paused = true }).State());
    }
}
