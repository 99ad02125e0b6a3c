using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using PasskeyServer.Contracts;
using PasskeyServer.Core.Auth;

namespace PasskeyServer.Core;

/// <summary>Where the server is and how to prove the session to it. Turns calls into Http effects, and answers into results.</summary>
internal sealed record Server(string Url, SessionMode Session, string? AccessToken = null)
{
    /// <summary>Whom the calls are meant for. The server refuses them if the session is somebody else's by then.</summary>
    public string? UserId { get; init; }

    public string SessionName => Session == SessionMode.Cookie ? SessionModes.Cookie : SessionModes.Token;

    public Command<ApiResult<T>> Get<T>(string path)
        where T : class => Send<T>("GET", path, body: null);

    public Command<ApiResult<T>> Post<T>(string path, object body)
        where T : class => Send<T>("POST", path, Serialize(body));

    public Command<ApiResult<T>> Post<T>(string path)
        where T : class => Send<T>("POST", path, "{}");

    public Command<ApiResult<T>> Patch<T>(string path, object body)
        where T : class => Send<T>("PATCH", path, Serialize(body));

    public Command<ApiResult<T>> Put<T>(string path, object? body)
        where T : class => Send<T>("PUT", path, body is null ? null : Serialize(body));

    public Command<ApiResult<NoContent>> Delete(string path) => Send<NoContent>("DELETE", path, body: null);

    private static string Serialize(object body) => JsonSerializer.Serialize(body, body.GetType(), ContractsJson.Default);

    private Command<ApiResult<T>> Send<T>(string method, string path, string? body)
        where T : class
    {
        Dictionary<string, string> headers = [];
        if (body is not null)
        {
            headers["Content-Type"] = "application/json";
        }

        if (AccessToken is not null)
        {
            headers["Authorization"] = $"Bearer {AccessToken}";
        }

        if (UserId is not null)
        {
            headers[ApiHeaders.User] = UserId;
        }

        return Command.Request(new Effect.Http(method, Url + path, headers, Session == SessionMode.Cookie, body)).Map(Read<T>);
    }

    private static ApiResult<T> Read<T>(EffectOutput output)
        where T : class => output switch
        {
            EffectOutput.HttpResponse { Status: >= 200 and < 300 } response =>
                (new NoContent() as T ?? Parse<T>(response.Body)) is { } value ? value : new ApiFailure(ApiFailure.UnreadableAnswer),
            EffectOutput.HttpResponse response => Parse<Problem>(response.Body) is { } problem
                ? new ApiFailure(problem.Code) { Detail = problem.Detail }
                : new ApiFailure(CodeOfProxy(response.Status)),
            _ => new ApiFailure(ApiFailure.NoAnswer),
        };

    // An error that is not a problem document came from something in front of the server.
    private static string CodeOfProxy(int status) => status switch
    {
        429 => ErrorCodes.RateLimited,
        502 or 503 or 504 => ErrorCodes.Unavailable,
        _ => ApiFailure.UnreadableAnswer,
    };

    private static T? Parse<T>(string json)
        where T : class
    {
        try
        {
            return JsonSerializer.Deserialize(json, (JsonTypeInfo<T>)ContractsJson.Default.Options.GetTypeInfo(typeof(T)));
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
