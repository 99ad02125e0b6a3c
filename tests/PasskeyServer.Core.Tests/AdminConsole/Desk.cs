using PasskeyServer.AdminConsole;
using static System.StringComparison;

namespace PasskeyServer.Core.Tests.AdminConsole;

/// <summary>Plays the console's shell and server. A request is named as <c>GET /groups</c>, with its query if that matters.</summary>
internal sealed class Desk
{
    public const string PublicUrl = "https://example.org";

    private readonly AppCore<ConsoleEvent, ConsoleModel, ConsoleModel> _core = new(new ConsoleApp());
    private readonly List<EffectRequest> _asked = [];

    public static User Admin { get; } = Samples.User with { Id = "admin-1", Username = "root", Admin = true };

    public static AdminSession Session { get; } = new(Admin, Admin.CreatedAt, Admin.CreatedAt);

    public ConsoleModel View => _core.View;

    /// <summary>The requests that wait for an answer, with their queries.</summary>
    public string[] Waiting => [.. Pending.Select(request => request.Effect).OfType<Effect.Http>().Select(NameOf)];

    private IEnumerable<EffectRequest> Pending => _asked.Where(request => _core.IsPending(request.Id));

    public static Desk Arriving(string address) => new Desk().Send(new Intent.Start(Place.Parse(address), PublicUrl));

    public static Desk At(string address) => Arriving(address).Answer("GET /session", Session);

    public T Screen<T>()
        where T : Screen => Assert.IsType<T>(View.Screen);

    public T Dialog<T>()
        where T : Dialog => Assert.IsType<T>(View.Dialog);

    public Desk Send(Intent intent) => Take(_core.Send(intent));

    public Desk Go(string address) => Send(new Intent.Go(Place.Parse(address)));

    public Desk Submit(Dialog dialog) => Send(new Intent.Open(dialog)).Send(new Intent.Submit());

    /// <summary>The id of a waiting request, by which a test can answer it late.</summary>
    public int IdOf(string route) => Find(route).Id;

    public string? BodyOf(string route) => ((Effect.Http)Find(route).Effect).Body;

    public string HeaderOf(string route, string name) => ((Effect.Http)Find(route).Effect).Headers[name];

    /// <param name="answer">An output, or the body of a success. With none, 204.</param>
    public Desk Answer(string route, object? answer = null) => Answer(IdOf(route), answer);

    public Desk Answer(int id, object? answer) =>
        Take(_core.Resolve(id, answer as EffectOutput ?? (answer is null ? Answers.NoContent : Answers.Json(answer))));

    public Desk Refuse(string route, string code) => Answer(route, Answers.Problem(code));

    public Desk Prompt(EffectOutput output) =>
        Answer("POST /session/challenge", Samples.RequestChallenge).Resolve<Effect.GetPasskey>(output);

    public Desk UsePasskey(AdminSession? session = null) =>
        Prompt(Samples.PasskeyAsserted).Answer("POST /session/verify", session ?? Session);

    public Desk Wait() => Resolve<Effect.Delay>(new EffectOutput.Elapsed());

    private static string NameOf(Effect.Http http) => $"{http.Method} {http.Url["/v1/admin".Length..]}";

    private Desk Resolve<TEffect>(EffectOutput output) => Answer(Assert.Single(Pending, request => request.Effect is TEffect).Id, output);

    private EffectRequest Find(string route) =>
        Pending.FirstOrDefault(request => request.Effect is Effect.Http http && $"{NameOf(http)}?".StartsWith($"{route}?", Ordinal))
        ?? throw new AppTestException(route, string.Join(", ", Waiting));

    private Desk Take(IReadOnlyList<EffectRequest> requests)
    {
        _asked.AddRange(requests);
        return this;
    }
}
