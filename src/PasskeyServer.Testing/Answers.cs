using System.Text.Json;
using PasskeyServer.Contracts;
using PasskeyServer.Core;

namespace PasskeyServer.Testing;

/// <summary>Outputs for Http effects, shaped as the server's answers are.</summary>
public static class Answers
{
    public static EffectOutput NoContent { get; } = new EffectOutput.HttpResponse(204);

    public static EffectOutput NetworkFailure { get; } = new EffectOutput.HttpFailed();

    /// <param name="body">One of the types in <c>PasskeyServer.Contracts</c>.</param>
    public static EffectOutput Json(object body, int status = 200) =>
        new EffectOutput.HttpResponse(status, JsonSerializer.Serialize(body, body.GetType(), ContractsJson.Default));

    /// <param name="code">One of <see cref="ErrorCodes"/>.</param>
    public static EffectOutput Problem(string code, int status = 400) => Json(new Problem(status, code, code, code), status);
}
