using System.Security.Cryptography;
using PasskeyServer.Contracts;
using PasskeyServer.Testing;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Transfer;

/// <summary>Someone whose passkey was made by another server, which this one has never seen.</summary>
internal sealed class Newcomer
{
    public const string CsvHeader = "username,user_handle,credential_id,public_key";

    public Newcomer(
        TestServer server,
        string? username = null,
        byte[]? handle = null,
        PasskeyAlgorithm algorithm = PasskeyAlgorithm.ES256,
        string rpId = "localhost")
    {
        Person = new Person(server.Api, username);
        Person.Authenticator.Behavior = new AuthenticatorBehavior { Algorithm = algorithm };
        var user = new UserEntity(Bytes.Encode(handle ?? RandomNumberGenerator.GetBytes(16)), Username, Username);
        var options = new CreationOptions(
            new(rpId, "The old server"), user, "AAAA", [], 0, [], new("required", true, "required"), "none", new(true));
        Registration = Person.Authenticator.Create(options);
        Passkey = Person.Authenticator.Credentials[0];
    }

    public Person Person { get; }

    public string Username => Person.Username;

    public SoftwareCredential Passkey { get; }

    public RegistrationCredential Registration { get; }

    /// <summary>Under <see cref="CsvHeader"/>.</summary>
    public string CsvRow => $"{Username},{Bytes.Encode(Passkey.UserHandle)},{Bytes.Encode(Passkey.Id)},{Bytes.Encode(Passkey.PublicKey)}";

    /// <summary>Signs in over HTTP with the username, and again without.</summary>
    public async Task<SignIn> SignsInAsync()
    {
        var named = (await Person.LogInAsync()).As<SignIn>();
        var nameless = (await Person.LogInAsync(new LoginChallengeRequest())).As<SignIn>();
        Assert.Equal((Username, Bytes.Encode(Passkey.Id)), (named.User.Username, named.Passkey.Id));
        Assert.Equivalent(named.User, nameless.User, strict: true);
        return named;
    }

    public async Task IsUnknownAsync() =>
        (await Person.LogInAsync(new LoginChallengeRequest())).IsRefused(401, ErrorCodes.CredentialUnknown);
}
