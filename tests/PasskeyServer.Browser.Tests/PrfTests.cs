using System.Text.Json;
using PasskeyServer.Core;
using PasskeyServer.Core.Auth;

namespace PasskeyServer.Browser.Tests;

/// <summary>The bundled page asks for no PRF, so this is a shell of its own: the core runs here, its prompts in Chromium.</summary>
public class PrfTests(Chromium chromium, SharedSite site)
{
    private const string Prompt =
        "async (json) => JSON.stringify(await (await import('/js/passkey-effects.js')).performPasskeyEffect(JSON.parse(json)))";

    private readonly AppCore<AuthEvent, AuthModel, AuthView> _core = new(AuthApp.Instance);
    private readonly List<string> _sent = [];

    private PrfOutput Secrets => Assert.IsType<AuthView.SignedIn>(_core.View).Prf!;

    [Fact]
    public async Task A_passkey_gives_the_same_secrets_each_time_and_the_server_never_sees_them()
    {
        var server = await site.StartAsync();
        await using var ada = await Visitor.ArriveAsync(chromium);
        await ada.OpenAsync($"{server.Url}/health/live");
        Task SendAsync(AuthIntent intent) => PerformAsync(_core.Send(intent), ada.Page, server.Api);

        await SendAsync(new AuthIntent.Start(Prf: new PrfInput(Bytes.Encode("notes"u8), Bytes.Encode("photos"u8))));
        await SendAsync(new AuthIntent.Register("prf"));
        var first = Secrets;
        await SendAsync(new AuthIntent.SignOut());
        await SendAsync(new AuthIntent.SignIn());

        Assert.Equal((true, 43, 43), (first.Enabled, first.First?.Length, first.Second?.Length));
        Assert.NotEqual(first.First, first.Second);
        Assert.Equal(first, Secrets);
        Assert.Contains(_sent, body => body.Contains("signature", StringComparison.Ordinal));
        Assert.All([first.First!, first.Second!, "clientExtensionResults"], secret => Assert.DoesNotContain(secret, string.Concat(_sent)));
    }

    private async Task PerformAsync(IReadOnlyList<EffectRequest> requests, IPage page, ApiClient api)
    {
        foreach (var (id, effect) in requests.Where(request => request.Effect.HasOutput))
        {
            var output = effect is Effect.Http http ? await CallAsync(api, http) : await PromptAsync(page, effect);
            await PerformAsync(_core.Resolve(id, output), page, api);
        }
    }

    private async Task<EffectOutput> CallAsync(ApiClient api, Effect.Http http)
    {
        _sent.Add(http.Body ?? "");
        var answer = await api.SendAsync(new HttpMethod(http.Method), http.Url, http.Body);
        return new EffectOutput.HttpResponse(answer.Status, answer.Body);
    }

    private static async Task<EffectOutput> PromptAsync(IPage page, Effect effect) => JsonSerializer.Deserialize(
        await page.EvaluateAsync<string>(Prompt, JsonSerializer.Serialize(effect, CoreJson.Default.Effect)),
        CoreJson.Default.EffectOutput)!;
}
