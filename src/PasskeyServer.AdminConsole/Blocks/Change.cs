namespace PasskeyServer.AdminConsole;

/// <summary>A request that changes something, and what follows from it. It is sent again if the server asks for a passkey first.</summary>
public sealed class Change
{
    private Change(string name, Func<Server, Command<ApiResult<Outcome>>> call) => (Name, Call) = (name, call);

    /// <summary>Its method and path, by which a button knows that the change under way is its own.</summary>
    public string Name { get; }

    internal Func<Server, Command<ApiResult<Outcome>>> Call { get; }

    public static Change Post<T>(string path, object? body, Func<T, Outcome> then)
        where T : class => new($"POST {path}", server => (body is null ? server.Post<T>(path) : server.Post<T>(path, body)).MapValue(then));

    public static Change Post(string path, object? body, Outcome then) => Post<NoContent>(path, body, _ => then);

    public static Change Put<T>(string path, object? body, Func<T, Outcome> then)
        where T : class => new($"PUT {path}", server => server.Put<T>(path, body).MapValue(then));

    public static Change Put(string path, object? body, Outcome then) => Put<NoContent>(path, body, _ => then);

    public static Change Patch(string path, object body, Outcome then) =>
        new($"PATCH {path}", server => server.Patch<NoContent>(path, body).MapValue(_ => then));

    public static Change Delete(string path, Outcome then) => new($"DELETE {path}", server => server.Delete(path).MapValue(_ => then));

    /// <summary>Sends nothing, and says what is wrong with what was typed.</summary>
    public static Change Refused(string key, params string[] arguments) =>
        new(key, _ => Command.Of<ApiResult<Outcome>>(new Outcome(new Note(key, Tone.Error, arguments))));

    /// <summary>For a PUT that is meant to make something, and would replace what is at <paramref name="path"/>.</summary>
    public Change UnlessExists(string path, Change instead) => new(Name, server => server.Get<NoContent>(path).Then(found =>
        found.Failure switch
        {
            null => instead.Call(server),
            { Code: ErrorCodes.NotFound } => Call(server),
            var failure => Command.Of<ApiResult<Outcome>>(failure),
        }));

    /// <summary>Words one of the server's refusals for this change.</summary>
    public Change IfRefused(string code, Change instead) =>
        new(Name, server => Call(server).Then(result => result.Failure?.Code == code ? instead.Call(server) : Command.Of(result)));

    /// <summary>Reads first, for a change that depends on how things stand at that moment.</summary>
    public static Change After<T>(Query<T> query, Func<T, Change> next)
        where T : class => new($"GET {query.Path}", server => query.Fetch().AndThen(value => next((T)value).Call(server)));
}

/// <summary>What follows a change. The dialog closes and the screen is read again, unless the note is an error.</summary>
public sealed record Outcome(Note? Note = null)
{
    public Dialog? Show { get; init; }

    public Place? GoTo { get; init; }

    public static Outcome Say(string key, params string[] arguments) => new(new Note(key, Tone.Success, arguments));
}
