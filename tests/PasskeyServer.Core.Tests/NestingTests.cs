namespace PasskeyServer.Core.Tests;

/// <summary>The example in docs/reference/core.md. This project sees only the core's public types, as a user's does.</summary>
public class NestingTests
{
    [Fact]
    public void Notes_are_fetched_when_the_session_is_restored() => AppTest.Run(new NotesApp(), test => test
        .Send(new ForAuth(new AuthIntent.Start()))
        .ResolveHttp("GET /v1/info", Answers.Json(Samples.ServerInfo))
        .ResolveHttp("GET /v1/me", Answers.Json(Samples.User))
        .ExpectHttp("GET /api/notes")
        .ExpectView(view => Assert.Null(view.Notes))
        .Resolve(new EffectOutput.HttpResponse(200, "Buy milk"))
        .ExpectView(view => Assert.Equal("Buy milk", view.Notes))
        .ExpectNothingPending());

    [Fact]
    public void Notes_that_arrive_after_signing_out_are_dropped() => AppTest.Run(new NotesApp(), test => test
        .Send(new ForAuth(new AuthIntent.Start()))
        .ResolveHttp("GET /v1/info", Answers.Json(Samples.ServerInfo))
        .ResolveHttp("GET /v1/me", Answers.Json(Samples.User))
        .ExpectHttp("GET /api/notes")
        .Send(new ForAuth(new AuthIntent.SignOut()))
        .ResolveHttp("POST /v1/session/logout", Answers.NoContent)
        .Expect<Effect.Cancel>()
        .Resolve(new EffectOutput.HttpResponse(200, "Buy milk"))
        .ExpectView(view => Assert.Null(view.Notes)));

    private abstract record NotesEvent;

    private sealed record ForAuth(AuthEvent Event) : NotesEvent;

    private sealed record NotesRead(EffectOutput Answer) : NotesEvent;

    private sealed record NotesModel(AuthModel Auth, CancelKey Reading, string? Notes = null);

    private sealed record NotesView(AuthView Auth, string? Notes);

    private sealed class NotesApp : IApp<NotesEvent, NotesModel, NotesView>
    {
        public NotesModel Initial => new(AuthApp.Instance.Initial, new CancelKey());

        public (NotesModel, Command<NotesEvent>) Update(NotesEvent e, NotesModel model) => e switch
        {
            ForAuth(var inner) => UpdateAuth(inner, model),
            NotesRead(EffectOutput.HttpResponse(200, var body)) => (model with { Notes = body }, Command<NotesEvent>.None),
            _ => (model, Command<NotesEvent>.None),
        };

        public NotesView View(NotesModel model) => new(AuthApp.Instance.View(model.Auth), model.Notes);

        private static (NotesModel, Command<NotesEvent>) UpdateAuth(AuthEvent e, NotesModel model)
        {
            var (auth, command) = AuthApp.Instance.Update(e, model.Auth);
            var mapped = command.Map<NotesEvent>(inner => new ForAuth(inner));
            if (UserId(auth) == UserId(model.Auth))
            {
                return (model with { Auth = auth }, mapped);
            }

            var read = UserId(auth) is null ? Command<NotesEvent>.None : ReadNotes();
            return (model with { Auth = auth, Notes = null }, Command.All(mapped, read.Replacing(model.Reading)));
        }

        private static string? UserId(AuthModel auth) => (AuthApp.Instance.View(auth) as AuthView.SignedIn)?.User.Id;

        private static Command<NotesEvent> ReadNotes() => Command
            .Request(new Effect.Http("GET", "/api/notes", new Dictionary<string, string>(), Cookies: true))
            .Map<NotesEvent>(answer => new NotesRead(answer));
    }
}
