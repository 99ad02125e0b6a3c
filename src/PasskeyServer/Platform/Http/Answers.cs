using Microsoft.AspNetCore.Http.HttpResults;

namespace PasskeyServer.Platform.Http;

/// <summary>Gives an outcome its status.</summary>
internal static class Answers
{
    public static async Task<Results<Ok<T>, ApiError>> AsOk<T>(this Task<Outcome<T>> outcome) =>
        (await outcome).Failed(out var value, out var error) ? error : TypedResults.Ok(value);

    public static async Task<Results<Created<T>, ApiError>> AsCreated<T>(this Task<Outcome<T>> outcome) =>
        (await outcome).Failed(out var value, out var error) ? error : TypedResults.Created((string?)null, value);

    public static async Task<Results<NoContent, ApiError>> AsNoContent(this Task<ApiError?> refusal) =>
        await refusal is { } error ? error : TypedResults.NoContent();

    public static Results<Accepted, ApiError> AsAccepted(this ApiError? refusal) =>
        refusal is null ? TypedResults.Accepted((string?)null) : refusal;
}
