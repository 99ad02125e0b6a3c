namespace PasskeyServer.Features.OpenId.Backend;

internal static class OAuthAnswers
{
    /// <summary>Members without a value are left out.</summary>
    public static IResult Json(Dictionary<string, object?> members, int status = StatusCodes.Status200OK) =>
        TypedResults.Json(members.Where(member => member.Value is not (null or "")).ToDictionary(), statusCode: status);
}
