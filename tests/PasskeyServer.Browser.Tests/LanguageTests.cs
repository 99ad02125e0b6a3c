namespace PasskeyServer.Browser.Tests;

public class LanguageTests(Chromium chromium, SharedSite site)
{
    [Theory]
    [InlineData("de-AT", "de", "Registrieren", "Ihre Passkeys", "Profil")]
    [InlineData("es-MX", "es", "Registrarse", "Tus llaves de acceso", "Perfil")]
    [InlineData("ja-JP", "ja", "新規登録", "登録済みのパスキー", "プロフィール")]
    public async Task The_page_speaks_the_browsers_language_and_fits_a_phone(
        string locale, string language, string register, string passkeys, string profile)
    {
        await using var visitor = await Visitor.ArriveAsync(chromium, locale);
        await visitor.OpenAsync((await site.StartAsync()).Url);
        await visitor.Username.FillAsync($"ada@{language}.example.org");
        await Expect(visitor.Page.Locator("html")).ToHaveAttributeAsync("lang", language);
        await visitor.LookAsync($"{language}-sign-in");

        await visitor.PressAsync(register);
        await visitor.SeesAsync(passkeys);
        await Expect(visitor.Rows).ToHaveCountAsync(1);
        await visitor.LookAsync($"{language}-passkeys");
        await visitor.PressAsync(profile);
        await visitor.LookAsync($"{language}-profile");
    }
}
