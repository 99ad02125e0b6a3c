using PasskeyServer.AdminConsole;
using PasskeyServer.AdminConsole.Users;

namespace PasskeyServer.Core.Tests.AdminConsole;

public class UsersTests
{
    private const string Invite = "POST /enrollments";

    private static readonly User s_ada = Samples.User with { Username = "ada", Email = "ada@example.org" };
    private static readonly AdminEnrollment s_link =
        new("token", "https://example.org/#enroll=token", s_ada.CreatedAt, s_ada, Created: true);

    private readonly Desk _desk = Desk.At("/admin/nowhere");

    [Fact]
    public void An_invitation_carries_what_was_chosen_and_shows_its_link()
    {
        var form = new InviteForm(" ada ", Email: s_ada.Email!, Admin: true) { Groups = ["staff"], Delivery = new(1, SendMail: true) };

        _desk.Submit(form);
        var sent = System.Text.Json.JsonSerializer.Deserialize(_desk.BodyOf(Invite)!, ContractsJson.Default.AdminEnrollmentRequest);
        _desk.Answer(Invite, s_link);

        Assert.True(sent is { Username: "ada", Ttl: 3600, Admin: true, SendMail: true, Groups: ["staff"], Existing: false });
        Assert.Equal(s_link.Url, _desk.Dialog<LinkShown>().Link.Url);
    }

    [Fact]
    public void Inviting_a_name_that_is_taken_makes_no_link_to_that_account()
    {
        _desk.Submit(new InviteForm("ADA")).Refuse(Invite, ErrorCodes.UsernameTaken);

        Assert.Equal("admin.invite.taken", _desk.View.Note?.Key);
        Assert.DoesNotContain(Invite, _desk.Waiting);
    }

    [Fact]
    public void A_link_that_turns_out_to_be_for_another_account_is_not_shown()
    {
        _desk.Submit(new InviteForm("ada")).Answer(Invite, s_link with { Created = false });
        Assert.IsType<InviteForm>(_desk.View.Dialog);

        _desk.Submit(new LinkForm(s_ada)).Answer("GET /users/user-1", s_ada).Answer(Invite, s_link with { User = Desk.Admin });
        Assert.IsType<LinkForm>(_desk.View.Dialog);
    }

    [Fact]
    public void A_new_link_goes_by_the_name_that_the_user_has_now()
    {
        _desk.Submit(new LinkForm(s_ada)).Answer("GET /users/user-1", s_ada with { Username = "lovelace" });

        Assert.Equal("""{"username":"lovelace","ttl":86400,"existing":true}""", _desk.BodyOf(Invite));
    }

    [Theory]
    [InlineData(" ", "", false, "message.NameRequired")]
    [InlineData("ada", "ada", false, "message.EmailInvalid")]
    [InlineData("ada", "", true, "message.EmailInvalid")]
    public void An_invitation_that_cannot_work_says_why(string name, string email, bool mail, string why) =>
        Assert.Equal(why, _desk.Submit(new InviteForm(name, Email: email) { Delivery = new(SendMail: mail) }).View.Note?.Key);

    [Fact]
    public void A_link_is_still_shown_to_an_admin_who_has_moved_on()
    {
        _desk.Submit(new LinkForm(s_ada)).Answer("GET /users/user-1", s_ada).Go("/admin/groups").Answer(Invite, s_link);

        Assert.IsType<LinkShown>(_desk.View.Dialog);
    }

    [Fact]
    public void An_edit_sends_only_what_changed()
    {
        _desk.Submit(UserForm.Of(s_ada) with { Email = "", ExternalId = " 42 " });

        Assert.Equal("""{"externalId":"42","email":""}""", _desk.BodyOf("PATCH /users/user-1"));
    }

    [Fact]
    public void A_dangerous_step_waits_for_its_answer_and_is_sent_once()
    {
        Assert.Empty(_desk.Send(new Intent.Open(UserActions.Erase(s_ada))).Waiting);

        _desk.Send(new Intent.Submit()).Send(new Intent.Submit()).Send(new Intent.Close());

        Assert.Equal(["DELETE /users/user-1"], _desk.Waiting);
        Assert.NotNull(_desk.View.Dialog);
    }

    [Fact]
    public void The_last_admin_is_told_why_not()
    {
        _desk.Submit(UserActions.Demote(Desk.Admin)).Refuse("PATCH /users/admin-1", ErrorCodes.LastAdmin);

        Assert.Equal("admin.error.lastAdmin", _desk.View.Note?.Key);
    }

    [Fact]
    public void A_reset_offers_a_link_but_not_by_the_address_that_it_removed()
    {
        _desk.Submit(new ResetForm(s_ada));
        Assert.Equal("""{"keepEmail":false}""", _desk.BodyOf("POST /users/user-1/reset"));

        Assert.Null(_desk.Answer("POST /users/user-1/reset").Dialog<LinkForm>().User.Email);
    }

    [Fact]
    public void After_a_lost_answer_the_screen_is_read_again()
    {
        _desk.Go("/admin/users/user-1").Answer("GET /users/user-1", s_ada);

        _desk.Send(new Intent.Run(UserActions.Enable(s_ada))).Answer("PATCH /users/user-1", Answers.NetworkFailure);

        Assert.Equal(["GET /users/user-1"], _desk.Waiting);
    }
}
