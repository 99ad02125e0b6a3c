using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Connections;
using PasskeyServer.Contracts;
using PasskeyServer.Storage;

namespace PasskeyServer.Platform.Http;

/// <summary>Makes every failure a problem document: the framework's bare statuses, and exceptions.</summary>
internal sealed partial class ErrorHandling(RequestDelegate next, ILogger<ErrorHandling> logger)
{
    // As nginx logs it. Nobody is there to receive it.
    private const int ClientClosedRequest = 499;

    private static readonly ApiError s_databaseDown =
        new(ErrorCodes.Unavailable, "The database cannot be used just now; the server's log says why. Try again shortly.")
        {
            RetryAfter = TimeSpan.FromSeconds(5),
        };

    public async Task InvokeAsync(HttpContext context)
    {
        ApiError? error;
        try
        {
            await next(context);
            error = context.Response.HasStarted ? null : ErrorOf(context.Response.StatusCode);
        }
        catch (Exception fault) when (fault is ConnectionResetException || IsCutOff(fault, context))
        {
            context.Abort();
            if (!context.Response.HasStarted)
            {
                context.Response.StatusCode = ClientClosedRequest;
            }

            return;
        }
        catch (Exception fault) when (!context.Response.HasStarted)
        {
            error = ErrorOf(fault);
        }

        if (error is not null)
        {
            await error.ExecuteAsync(context);
        }
    }

    private static bool IsCutOff(Exception fault, HttpContext context) =>
        fault is OperationCanceledException or IOException && context.RequestAborted.IsCancellationRequested;

    private static ApiError? ErrorOf(int status) => status switch
    {
        StatusCodes.Status404NotFound => Errors.NotFound,
        StatusCodes.Status405MethodNotAllowed =>
            new(ErrorCodes.MethodNotAllowed, "This route does not take this method. See the Allow header."),
        StatusCodes.Status408RequestTimeout => Errors.Invalid("The body arrived too slowly. Send the request again."),
        StatusCodes.Status413PayloadTooLarge => RequestBodies.TooLarge,
        StatusCodes.Status415UnsupportedMediaType => RequestBodies.NotJson,
        _ => null,
    };

    private ApiError ErrorOf(Exception fault)
    {
        switch (fault)
        {
            case BadHttpRequestException { InnerException: JsonException json }:
                return Errors.Invalid(Explain(json));
            case BadHttpRequestException bad:
                return ErrorOf(bad.StatusCode) ?? Errors.Invalid("The body is missing or cut short. Send a whole JSON object.");
            case var _ when Database.FaultBehind(fault) is { } cause:
                LogDatabaseFault(logger, cause.Message);
                return s_databaseDown;
            default:
                LogUnexpected(logger, fault);
                return new ApiError(ErrorCodes.InternalError, "The server failed unexpectedly. Its log has the cause.");
        }
    }

    // The serializer's own messages name our classes, and say little to someone who wrote JSON.
    private static string Explain(JsonException fault)
    {
        var place = fault.Path is null or "$" ? "The body" : $"'{fault.Path[..Math.Min(fault.Path.Length, 100)].TrimStart('$', '.')}'";
        if (fault.InnerException is JsonException)
        {
            return $"The body is not valid JSON, or is nested deeper than {RequestBodies.MaxJsonDepth} levels: "
                + $"see line {fault.LineNumber + 1}, byte {fault.BytePositionInLine + 1}.";
        }

        return MissingMembers().Match(fault.Message) is { Success: true } missing
            ? $"{place} lacks {missing.Groups[1].Value}."
            : $"{place} is null or of the wrong type. See /openapi/v1.json for what it takes.";
    }

    [GeneratedRegex(@"missing required properties including: (.*?)\.?$")]
    private static partial Regex MissingMembers();

    [LoggerMessage(LogLevel.Error, "The database failed: {Cause}")]
    private static partial void LogDatabaseFault(ILogger logger, string cause);

    [LoggerMessage(LogLevel.Error, "A request failed unexpectedly")]
    private static partial void LogUnexpected(ILogger logger, Exception fault);
}
