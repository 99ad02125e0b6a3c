using System.Collections.Immutable;
using System.Net.Http.Headers;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using PasskeyServer.Contracts;
using Xunit;

namespace PasskeyServer.TestSupport;

/// <summary>Calls the API with exactly the headers that it was given: it keeps no cookies.</summary>
internal sealed record ApiClient(string Url)
{
    private static readonly HttpClient s_http = new(
        new SocketsHttpHandler { UseCookies = false, UseProxy = false, AllowAutoRedirect = false });

    private static readonly JsonSerializerOptions s_json = new(JsonSerializerOptions.Web)
    {
        DefaultIgnoreCondition = System.Text.Json.Serialization.JsonIgnoreCondition.WhenWritingNull,
    };

    public HttpClient Http { get; init; } = s_http;

    private ImmutableDictionary<string, string> Headers { get; init; } = ImmutableDictionary<string, string>.Empty;

    public ApiClient With(string header, string value) => this with { Headers = Headers.SetItem(header, value) };

    public ApiClient WithBearer(string token) => With("Authorization", $"Bearer {token}");

    public Task<Answer> GetAsync(string path) => SendAsync(HttpMethod.Get, path);

    public Task<Answer> PostAsync(string path, object? body = null) => SendAsync(HttpMethod.Post, path, body ?? new { });

    public Task<Answer> PutAsync(string path, object? body = null) => SendAsync(HttpMethod.Put, path, body);

    public Task<Answer> PatchAsync(string path, object body) => SendAsync(HttpMethod.Patch, path, body);

    public Task<Answer> DeleteAsync(string path) => SendAsync(HttpMethod.Delete, path);

    /// <param name="body">Content as it is, a string of JSON as it is, or anything else serialized.</param>
    public async Task<Answer> SendAsync(HttpMethod method, string path, object? body = null)
    {
        using var request = new HttpRequestMessage(method, Url + path);
        request.Content = body switch
        {
            null => null,
            HttpContent content => content,
            _ => new StringContent(body as string ?? JsonSerializer.Serialize(body, s_json), Encoding.UTF8, "application/json"),
        };
        foreach (var (name, value) in Headers)
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }

        using var response = await Http.SendAsync(request);
        return new Answer((int)response.StatusCode, await response.Content.ReadAsStringAsync(), response.Headers, response.Content.Headers);
    }
}

internal sealed record Answer(int Status, string Body, HttpResponseHeaders Headers, HttpContentHeaders ContentHeaders)
{
    public JsonNode Json => JsonNode.Parse(Body)!;

    /// <summary>The error code of a problem document; none for any other answer.</summary>
    public string? Code => ContentHeaders.ContentType?.MediaType == "application/problem+json" ? (string?)Json["code"] : null;

    /// <summary>The <c>name=value</c> of the cookie that it sets.</summary>
    public string Cookie => Header("Set-Cookie")!.Split(';')[0];

    public string? Header(string name) =>
        Headers.NonValidated.TryGetValues(name, out var values) || ContentHeaders.NonValidated.TryGetValues(name, out values)
            ? values.ToString()
            : null;

    public Answer Is(int status)
    {
        Assert.True(Status == status, $"Expected {status}, got {Status} {Body}");
        return this;
    }

    public T As<T>(int status = 200) => (T)JsonSerializer.Deserialize(Is(status).Body, typeof(T), ContractsJson.Default)!;

    /// <summary>Gives the problem's detail.</summary>
    public string IsRefused(int status, string code)
    {
        Assert.True((Status, Code) == (status, code), $"Expected {status} {code}, got {Status} {Body}");
        return (string)Json["detail"]!;
    }
}
