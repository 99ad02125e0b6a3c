namespace PasskeyServer.Browser.Tests.Manual;

public class OperatorTests
{
    [Fact]
    public async Task After_a_lost_phone_or_a_break_in_only_the_new_link_leads_into_the_same_account()
    {
        await using var reader = await Reader.CloneAsync();
        await reader.ServeAsync();
        var before = await Person.RegisteredAsync(reader.Api, "ada");

        foreach (var (page, heading) in new[] { ("lost-phone", "If they cannot"), ("break-in", "Into one account") })
        {
            var link = Reader.LinkIn(await reader.RunAsync(ManualPage.Guide(page).Commands(heading)));

            var after = new Person(reader.Api, "ada");
            (await after.RegisterAsync(new(EnrollmentToken: link.Split('=')[^1]))).Is(201);
            Assert.Equal(before.Id, after.Id);
            (await before.Api.GetAsync("/v1/me")).Is(401);
            (await before.LogInAsync(new())).IsRefused(401, "credential_unknown");
            before = after;
        }
    }

    [Fact]
    public async Task The_curl_examples_invite_disable_and_add_an_app()
    {
        var guide = ManualPage.Guide("admin-api");
        await using var reader = await Reader.CloneAsync();
        var key = reader.Environment["KEY"] = await reader.RunAsync([.. guide.Commands("Make a key"), "printf %s \"$KEY\""]);
        await reader.ServeAsync();

        var output = await reader.RunAsync([.. guide.Commands("Call it"), "echo TRAIL\n", .. guide.Commands("See that it worked")]);

        Assert.Matches(@"#enroll=\S+\n(.|\n)*\n\S{32,}\nTRAIL\n\S+ admin user_disabled\n", output);
        Assert.Equal("Wiki", (string?)(await reader.Api.WithBearer(key).GetAsync("/v1/admin/apps/wiki")).Is(200).Json["name"]);
    }
}
