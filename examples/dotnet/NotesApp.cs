using PasskeyServer.Core;
using PasskeyServer.Core.Auth;

namespace Notes;

internal abstract record NotesEvent;

internal sealed record ForAuth(AuthEvent Event) : NotesEvent;

internal sealed record SaveNote(string Text) : NotesEvent;

internal sealed record NoteSaved(bool Succeeded) : NotesEvent;

internal sealed record NotesModel(AuthModel Auth, int Saved = 0);

internal sealed record NotesView(AuthView Auth, int Saved);

/// <summary>An app of your own. It leaves signing in to the auth app, and calls its backend with that app's access token.</summary>
internal sealed class NotesApp : IApp<NotesEvent, NotesModel, NotesView>
{
    public NotesModel Initial => new(AuthApp.Instance.Initial);

    public NotesView View(NotesModel model) => new(AuthApp.Instance.View(model.Auth), model.Saved);

    public (NotesModel Model, Command<NotesEvent> Command) Update(NotesEvent e, NotesModel model)
    {
        switch (e)
        {
            case ForAuth(var inner):
                var (auth, command) = AuthApp.Instance.Update(inner, model.Auth);
                return (model with { Auth = auth }, command.Map<NotesEvent>(next => new ForAuth(next)));
            case SaveNote(var text) when View(model).Auth is AuthView.SignedIn { AccessToken: { } token }:
                return (model, Save(text, token));
            case NoteSaved(Succeeded: true):
                return (model with { Saved = model.Saved + 1 }, Command<NotesEvent>.None);
            default:
                return (model, Command<NotesEvent>.None);
        }
    }

    private static Command<NotesEvent> Save(string text, string token)
    {
        Dictionary<string, string> headers = new() { ["Authorization"] = $"Bearer {token}" };
        return Command.Request(new Effect.Http("POST", "/notes", headers, Cookies: false, text))
            .Map<NotesEvent>(output => new NoteSaved(output is EffectOutput.HttpResponse { Status: 204 }));
    }
}
