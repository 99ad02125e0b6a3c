using PasskeyServer.Contracts;
using PasskeyServer.Core;
using PasskeyServer.Core.Account;
using PasskeyServer.Core.Auth;
using PasskeyServer.Testing;

namespace PasskeyServer.Shells.Tests.Generated;

/// <summary>The scripts behind bindings/scenarios. Each says how it must end, so that recording anew cannot bless a fault.</summary>
internal static class Scenarios
{
    // Beyond ASCII and the BMP, since the three builds differ in their text encodings and globalization data.
    private const string Name = "Zoë İ 山田 🔑";

    public static IReadOnlyDictionary<string, Func<Recording>> All { get; } = new Dictionary<string, Func<Recording>>
    {
        ["success"] = Success,
        ["cancel"] = Cancel,
        ["server-error"] = ServerError,
        ["late-answer"] = LateAnswer,
        ["autofill-and-account"] = AutofillAndAccount,
    };

    public static string PathOf(string name) => $"bindings/scenarios/{name}.jsonl";

    private static Recording Success() => AtCreationPrompt()
        .Answer<Effect.CreatePasskey>(Samples.PasskeyCreated)
        .Answer("/v1/register/verify", Answers.Json(Samples.SignIn with { User = Samples.User with { Username = Name } }, 201))
        .Expect<AuthView.SignedIn>()
        .Answer<Effect.Delay>(new EffectOutput.Elapsed())
        .Answer("/v1/session/refresh", Answers.Json(new Tokens("access-2", 600, "refresh-2")))
        .Answer("/v1/me", Answers.Json(Samples.User))
        .Send(new AuthIntent.SignOut())
        .Answer("/v1/session/logout", Answers.NoContent)
        .Expect<AuthView.SignedOut>(MessageKey.SignedOut);

    private static Recording Cancel() => AtCreationPrompt()
        .Answer<Effect.CreatePasskey>(new EffectOutput.PasskeyFailed(PasskeyError.Cancelled))
        .Expect<AuthView.SignedOut>(MessageKey.PromptCancelled)
        .Send(new AuthIntent.SignIn())
        .Answer("/v1/login/challenge", Answers.Json(Samples.RequestChallenge))
        .Send(new AuthIntent.CancelAttempt())
        .Expect<AuthView.SignedOut>();

    private static Recording ServerError() => AtCreationPrompt()
        .Answer<Effect.CreatePasskey>(Samples.PasskeyCreated)
        .Answer("/v1/register/verify", Answers.Problem(ErrorCodes.UsernameTaken, 409))
        .Expect<AuthView.SignedOut>(MessageKey.UsernameTaken)
        .Send(new AuthIntent.SignIn(Name))
        .Answer("/v1/login/challenge", new EffectOutput.HttpResponse(502, "<html>Bad Gateway</html>"))
        .Expect<AuthView.SignedOut>(MessageKey.ServerUnavailable)
        .Send(new AuthIntent.SignIn(Name))
        .Answer("/v1/login/challenge", Answers.NetworkFailure)
        .Expect<AuthView.SignedOut>(MessageKey.NetworkFailed);

    private static Recording LateAnswer() => AtCreationPrompt()
        .Send(new AuthIntent.CancelAttempt())
        .Send(new AuthIntent.SignIn())
        .Answer<Effect.CreatePasskey>(Samples.PasskeyCreated)
        .Send(new AuthIntent.CancelAttempt())
        .Answer("/v1/login/challenge", Answers.Json(Samples.RequestChallenge))
        .Expect<AuthView.SignedOut>();

    private static Recording AutofillAndAccount() => Started(new Device(Autofill: true, Origin: "https://app.example.org"))
        .Answer("/v1/login/challenge", Answers.Json(Samples.RequestChallenge))
        .Answer<Effect.GetPasskey>(Samples.PasskeyAsserted)
        .Answer("/v1/login/verify", Answers.Json(Samples.SignIn))
        .Answer("/v1/me/passkeys", Answers.Json(new Page<Passkey>([Samples.Passkey])))
        .Answer("/v1/me/signals", Answers.Json(new SignalData("example.org", "aGFuZGxl", Name, "Zoë", [Samples.Passkey.Id])))
        .Send(new AccountIntent.CreateRecoveryCodes())
        .Answer("/v1/me/recovery-codes", Answers.Json(new RecoveryCodes(["AAAA-BBBB"]), 201))
        .Expect<AuthView.SignedIn>();

    private static Recording Started(Device? device = null) => new Recording()
        .Send(new AuthIntent.Start("https://id.example.org", SessionMode.Token, device))
        .Answer("/v1/info", Answers.Json(Samples.ServerInfo))
        .Expect<AuthView.SignedOut>();

    private static Recording AtCreationPrompt() => Started()
        .Send(new AuthIntent.Register($" {Name} "))
        .Answer("/v1/register/challenge", Answers.Json(Samples.CreationChallenge));
}
