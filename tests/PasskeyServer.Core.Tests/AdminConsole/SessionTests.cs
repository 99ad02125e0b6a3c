using PasskeyServer.AdminConsole;
using PasskeyServer.AdminConsole.Groups;

namespace PasskeyServer.Core.Tests.AdminConsole;

public class SessionTests
{
    private const string Save = "PUT /groups/staff";

    private static readonly GroupForm s_typed = new("staff", "Typed with care", IsNew: false);
    private static readonly AdminSession s_other = Desk.Session with { User = Samples.User };

    [Fact]
    public void A_bookmark_is_read_only_after_the_sign_in()
    {
        var desk = Desk.Arriving("/admin/groups").Refuse("GET /session", ErrorCodes.Unauthenticated);
        Assert.Equal((Access.SignedOut, null), (desk.View.Access, desk.View.Note));
        Assert.Empty(desk.Waiting);

        desk.Send(new Intent.SignIn()).UsePasskey();

        Assert.Equal(["GET /groups?limit=25"], desk.Waiting);
    }

    [Fact]
    public void The_wrong_address_is_answered_with_the_right_one()
    {
        var note = Desk.Arriving("/admin").Refuse("GET /session", ErrorCodes.CrossSiteRequest).View.Note!;

        Assert.Equal(("message.WrongAddress", Desk.PublicUrl), (note.Key, note.Arguments[0]));
    }

    [Theory]
    [InlineData(ErrorCodes.ReauthenticationRequired)]
    [InlineData(ErrorCodes.Unauthenticated)]
    public void A_change_that_needs_a_passkey_is_sent_again_after_it(string code)
    {
        var desk = Saving();
        var body = desk.BodyOf(Save);

        desk.Refuse(Save, code);
        Assert.Equal("""{"username":"root"}""", desk.BodyOf("POST /session/challenge"));
        desk.UsePasskey();

        Assert.Equal(body, desk.BodyOf(Save));
        Assert.Null(desk.Answer(Save).View.Dialog);
    }

    [Fact]
    public void A_change_names_the_admin_who_is_shown_and_is_dropped_if_another_has_signed_in()
    {
        var desk = Saving();
        Assert.Equal(Desk.Admin.Id, desk.HeaderOf(Save, ApiHeaders.User));

        desk.Refuse(Save, ErrorCodes.AccountChanged).Answer("GET /session", s_other);

        Assert.Equal(("message.AccountChanged", s_other.User.Id, null), (desk.View.Note?.Key, desk.View.Me?.Id, desk.View.Dialog));
    }

    [Fact]
    public void The_passkey_is_asked_for_only_once()
    {
        var desk = Saving().Refuse(Save, ErrorCodes.ReauthenticationRequired).UsePasskey()
            .Refuse(Save, ErrorCodes.ReauthenticationRequired);

        Assert.Empty(desk.Waiting);
        Assert.Equal((Tone.Error, null), (desk.View.Note?.Tone, desk.View.Busy));
    }

    [Fact]
    public void A_dismissed_prompt_sends_nothing_and_keeps_what_was_typed()
    {
        var desk = Saving().Refuse(Save, ErrorCodes.ReauthenticationRequired)
            .Prompt(new EffectOutput.PasskeyFailed(PasskeyError.Cancelled));

        Assert.Equal((s_typed, null), (desk.View.Dialog, desk.View.Busy));
        Assert.Empty(desk.Waiting);
    }

    [Fact]
    public void Closing_the_dialog_gives_up_the_check_and_its_change()
    {
        var desk = Saving().Refuse(Save, ErrorCodes.ReauthenticationRequired).Prompt(Samples.PasskeyAsserted);
        var verify = desk.IdOf("POST /session/verify");

        desk.Send(new Intent.Close()).Answer(verify, Desk.Session);

        Assert.Empty(desk.Waiting);
    }

    [Fact]
    public void Another_admins_passkey_does_not_carry_out_the_change()
    {
        var desk = Saving().Refuse(Save, ErrorCodes.Unauthenticated).UsePasskey(s_other);

        Assert.Empty(desk.Waiting);
        Assert.Null(desk.View.Dialog);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_dialog_outlasts_the_session_for_the_same_admin_only(bool same)
    {
        var desk = Desk.At("/admin/groups").Send(new Intent.Open(s_typed)).Refuse("GET /groups", ErrorCodes.Unauthenticated);
        Assert.Equal(Access.SignedOut, desk.View.Access);

        desk.Send(new Intent.SignIn()).UsePasskey(same ? Desk.Session : s_other);

        Assert.Equal(same ? s_typed : null, desk.View.Dialog);
    }

    [Fact]
    public void Signing_out_forgets_what_was_read_but_only_once_the_server_has_agreed()
    {
        var desk = Desk.At("/admin/groups").Answer("GET /groups", new Page<Group>([]));
        var groups = desk.Screen<GroupsScreen>().Groups;

        desk.Send(new Intent.SignOut()).Answer("DELETE /session", Answers.NetworkFailure);
        Assert.Equal((Access.SignedIn, "message.NetworkFailed"), (desk.View.Access, desk.View.Note?.Key));
        desk.Send(new Intent.SignOut()).Answer("DELETE /session");

        Assert.Equal((Access.SignedOut, null, null), (desk.View.Access, desk.View.Me, desk.View.Read(groups).Value));
    }

    private static Desk Saving() => Desk.At("/admin/nowhere").Submit(s_typed);
}
