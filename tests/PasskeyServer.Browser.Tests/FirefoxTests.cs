namespace PasskeyServer.Browser.Tests;

public class FirefoxTests(SharedSite site)
{
    private const string Name = "fox@example.org";
    private const string Enter = "\ue007";

    [Fact]
    public async Task A_person_registers_sees_their_account_signs_in_again_and_is_led_back_to_an_app()
    {
        var server = await site.StartAsync();
        await using var firefox = new Firefox();
        await firefox.StartAsync();
        await firefox.OpenAsync(server.Url);

        await firefox.TypeAsync("username", Name);
        await firefox.PressAsync("Register");
        await firefox.SeesAsync($"Signed in as {Name}");

        await firefox.PressAsync("Sign out");
        await firefox.TypeAsync("username", Name + Enter);
        await firefox.PressAsync("Sessions");
        await firefox.SeesAsync("This device");

        await firefox.PressAsync("Sign out");
        await firefox.SeesAsync("You’re signed out.");
        await firefox.OpenAsync($"{server.Url}/?return_to={site.SameSite}{SharedSite.Example}");
        await firefox.PressAsync("Sign in");
        await firefox.SeesAsync("Notes");
    }
}
