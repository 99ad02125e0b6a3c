namespace PasskeyServer.AdminConsole;

/// <summary>Something to tell the admin, by its key in the catalog.</summary>
public sealed record Note(string Key, Tone Tone, params string[] Arguments)
{
    /// <summary>The server's own words, in English, where ours cannot name the cause.</summary>
    public string? Detail { get; init; }

    internal static Note Of(Message message, string publicUrl) => new($"message.{message.Key}", message.Tone, publicUrl);

    internal static Note Of(ApiFailure failure, string publicUrl) => failure.Code switch
    {
        ErrorCodes.NotFound => new("admin.error.notFound", Tone.Error),
        ErrorCodes.NotAdmin => new("admin.signIn.notAdmin", Tone.Error),
        ErrorCodes.LastAdmin => new("admin.error.lastAdmin", Tone.Error),
        ErrorCodes.UsernameTaken => new("admin.error.usernameTaken", Tone.Error),
        ErrorCodes.ExternalIdTaken => new("admin.error.externalIdTaken", Tone.Error),
        _ when Messages.Of(failure) is { Key: not MessageKey.Unexpected } known => Of(known, publicUrl),
        _ when failure.MayHaveSucceeded => Of(Messages.Of(failure), publicUrl),
        _ => new("admin.error.refused", Tone.Error) { Detail = failure.Detail },
    };
}
