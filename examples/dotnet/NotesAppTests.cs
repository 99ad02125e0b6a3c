using PasskeyServer.Contracts;
using PasskeyServer.Core;
using PasskeyServer.Core.Auth;
using PasskeyServer.Testing;
using Xunit;

namespace Notes;

public class NotesAppTests
{
    [Fact]
    public void A_note_is_saved_with_the_token_of_a_new_account() => AppTest.Run(new NotesApp(), test => test
        .Send(new ForAuth(new AuthIntent.Start(Session: SessionMode.Token)))
        .ResolveHttp("GET /v1/info", Answers.Json(Samples.ServerInfo))
        .Resolve<Effect.ReadValue>(new EffectOutput.StoredValue())
        .Send(new ForAuth(new AuthIntent.Register("ada@example.org")))
        .ResolveHttp("POST /v1/register/challenge", Answers.Json(Samples.CreationChallenge))
        .Resolve<Effect.CreatePasskey>(Samples.PasskeyCreated)
        .ResolveHttp("POST /v1/register/verify", Answers.Json(Samples.SignIn, 201))
        .Expect<Effect.WriteValue>()
        .Resolve<Effect.Now>(new EffectOutput.Time(DateTimeOffset.UnixEpoch))
        .Expect<Effect.Delay>()
        .Send(new SaveNote("Buy milk"))
        .Expect<Effect.Http>(http => Assert.Equal($"Bearer {Samples.SignIn.AccessToken}", http.Headers["Authorization"]))
        .Resolve(Answers.NoContent)
        .ExpectView(view => Assert.Equal(1, view.Saved)));

    [Fact]
    public void Nothing_is_saved_before_a_sign_in() =>
        AppTest.Run(new NotesApp(), test => test.Send(new SaveNote("Buy milk")).ExpectNothingPending());

    [Fact]
    public void The_software_authenticator_signs_with_the_passkey_that_it_made()
    {
        var authenticator = new SoftwareAuthenticator("https://example.org");

        RegistrationCredential made = authenticator.Create(Samples.CreationChallenge.PublicKey);

        Assert.Equal(made.Id, authenticator.Get(Samples.RequestChallenge.PublicKey).Id);
    }
}
