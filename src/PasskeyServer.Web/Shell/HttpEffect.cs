using Microsoft.AspNetCore.Components.WebAssembly.Http;
using PasskeyServer.Core;

namespace PasskeyServer.Web.Shell;

internal static class HttpEffect
{
    private static readonly HttpClient s_client = new() { Timeout = TimeSpan.FromSeconds(30) };

    public static async Task<EffectOutput> PerformAsync(Effect.Http http, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(new HttpMethod(http.Method), http.Url);
        request.SetBrowserRequestCredentials(http.Cookies ? BrowserRequestCredentials.Include : BrowserRequestCredentials.Omit);
        request.Content = http.Body is null ? null : new StringContent(http.Body) { Headers = { ContentType = null } };
        foreach (var (name, value) in http.Headers)
        {
            if (!request.Headers.TryAddWithoutValidation(name, value))
            {
                request.Content?.Headers.TryAddWithoutValidation(name, value);
            }
        }

        try
        {
            using var response = await s_client.SendAsync(request, cancellation);
            return new EffectOutput.HttpResponse((int)response.StatusCode, await response.Content.ReadAsStringAsync(cancellation));
        }
        catch (Exception error) when (error is HttpRequestException or IOException or OperationCanceledException)
        {
            return new EffectOutput.HttpFailed();
        }
    }
}
