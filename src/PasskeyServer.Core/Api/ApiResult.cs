using PasskeyServer.Contracts;

namespace PasskeyServer.Core;

/// <summary>A value or a failure, never both.</summary>
internal sealed record ApiResult<T>(T? Value, ApiFailure? Failure)
    where T : class
{
    public static implicit operator ApiResult<T>(T value) => new(value, null);

    public static implicit operator ApiResult<T>(ApiFailure failure) => new(null, failure);
}

/// <summary>The value of a call whose answer has no body.</summary>
internal sealed record NoContent;

/// <param name="Code">One of <see cref="ErrorCodes"/>, or one of the two codes here.</param>
internal sealed record ApiFailure(string Code)
{
    public const string NoAnswer = "no_answer";
    public const string UnreadableAnswer = "unreadable_answer";

    /// <summary>The server's own words for the cause, in English.</summary>
    public string? Detail { get; init; }

    /// <summary>The server may have done what was asked, and only its answer was lost.</summary>
    public bool MayHaveSucceeded => Code is NoAnswer or UnreadableAnswer or ErrorCodes.Unavailable or ErrorCodes.InternalError;

    public bool EndsSession => Code is ErrorCodes.Unauthenticated or ErrorCodes.AccountDisabled;

    /// <summary>The session may have ended, or may be somebody else's now.</summary>
    public bool CastsDoubtOnSession => EndsSession || Code == ErrorCodes.AccountChanged;
}

internal static class ApiResults
{
    /// <summary>Goes on after a success; a failure passes through.</summary>
    public static Command<ApiResult<TNext>> AndThen<T, TNext>(this Command<ApiResult<T>> call, Func<T, Command<ApiResult<TNext>>> next)
        where T : class
        where TNext : class =>
        call.Then(result => result.Value is { } value ? next(value) : Command.Of(new ApiResult<TNext>(null, result.Failure)));

    public static Command<ApiResult<TNext>> MapValue<T, TNext>(this Command<ApiResult<T>> call, Func<T, TNext> map)
        where T : class
        where TNext : class =>
        call.AndThen(value => Command.Of<ApiResult<TNext>>(map(value)));
}
