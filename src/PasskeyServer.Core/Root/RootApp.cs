using PasskeyServer.Core.Auth;

namespace PasskeyServer.Core;

/// <summary>The app behind the bundled page.</summary>
public sealed class RootApp : IApp<RootEvent, RootModel, RootView>
{
    private RootApp()
    {
    }

    public static RootApp Instance { get; } = new();

    public RootModel Initial => new(AuthApp.Instance.Initial);

    public RootStep Update(RootEvent e, RootModel model) => e switch
    {
        RootIntent.Auth(var intent) => UpdateAuth(intent, model),
        FromAuth(var inner) => UpdateAuth(inner, model),
        _ => (model, Command<RootEvent>.None),
    };

    public RootView View(RootModel model) => new(AuthApp.Instance.View(model.Auth));

    private static RootStep UpdateAuth(AuthEvent e, RootModel model)
    {
        var (auth, command) = AuthApp.Instance.Update(e, model.Auth);
        return (model with { Auth = auth }, command.Map<RootEvent>(inner => new FromAuth(inner)));
    }
}

/// <summary>The root app's state; read it through <see cref="RootApp.View"/>.</summary>
public sealed record RootModel
{
    internal RootModel(AuthModel auth) => Auth = auth;

    internal AuthModel Auth { get; init; }
}

public sealed record RootView(AuthView Auth);
