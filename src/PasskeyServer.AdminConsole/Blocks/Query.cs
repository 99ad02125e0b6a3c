namespace PasskeyServer.AdminConsole;

/// <summary>Something to read, by its path under <c>/v1/admin</c>.</summary>
public abstract class Query(string path)
{
    private const string PageSize = "25";
    private const string LargestPage = "200";

    public string Path => path;

    public static Query<T> One<T>(string path)
        where T : class => new(path, Api.Server.Get<T>(path));

    /// <summary>One page of a list. Filters that have no value are left out.</summary>
    public static Query<Page<T>> Page<T>(string path, string? cursor, params (string Name, string? Value)[] filters) =>
        One<Page<T>>(path + Urls.Query([.. filters, ("limit", PageSize), ("cursor", cursor)]));

    /// <summary>Every page of a list that is short by its nature.</summary>
    public static Query<Page<T>> All<T>(string path) => new(path, From<T>(path, cursor: null));

    internal abstract Command<ApiResult<object>> Fetch();

    private static Command<ApiResult<Page<T>>> From<T>(string path, string? cursor) => Api.Server
        .Get<Page<T>>(path + Urls.Query(("limit", LargestPage), ("cursor", cursor)))
        .AndThen(page => page.NextCursor is null
            ? Command.Of<ApiResult<Page<T>>>(page)
            : From<T>(path, page.NextCursor).MapValue(rest => new Page<T>([.. page.Items, .. rest.Items])));
}

public sealed class Query<T> : Query
    where T : class
{
    private readonly Command<ApiResult<T>> _call;

    internal Query(string path, Command<ApiResult<T>> call)
        : base(path) => _call = call;

    internal override Command<ApiResult<object>> Fetch() => _call.Map(result => new ApiResult<object>(result.Value, result.Failure));
}

/// <summary>How far a query has got. While it is loading, the value is the one from before, if any.</summary>
public sealed record Reading<T>(T? Value, bool Loading, Note? Failure)
    where T : class;
