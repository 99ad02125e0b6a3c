using PasskeyServer.Contracts;
using PasskeyServer.Testing;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Domain.WebAuthn;

public sealed class LibsodiumTests
{
    [Fact]
    public async Task Where_libsodium_does_not_load_eddsa_is_not_offered_the_log_says_why_and_the_rest_works()
    {
        var copy = CopyServerWithBrokenLibsodium();
        try
        {
            await using var server = new ServerProcess { Program = ["dotnet", Path.Combine(copy, "PasskeyServer.dll")] };
            await server.StartAsync();
            var api = new ApiClient(server.Url);
            var ada = new Person(api);

            var options = (await api.PostAsync("/v1/register/challenge", new { ada.Username })).As<CreationChallengeResponse>().PublicKey;
            var withEdDsa = await ada.RegisterAsync(change: b => b with { Algorithm = PasskeyAlgorithm.EdDSA });

            Assert.Equal([-7, -257, -35, -36], options.PubKeyCredParams.Select(offered => offered.Alg));
            Assert.Contains("libsodium", withEdDsa.IsRefused(400, ErrorCodes.AlgorithmNotAllowed));
            Assert.Contains("because libsodium does not load", server.Log);
            (await ada.RegisterAsync()).Is(201);
            (await ada.LogInAsync()).Is(200);
        }
        finally
        {
            Directory.Delete(copy, recursive: true);
        }
    }

    private static string CopyServerWithBrokenLibsodium()
    {
        var copy = Directory.CreateTempSubdirectory("passkey-server-").FullName;
        foreach (var file in Directory.EnumerateFiles(AppContext.BaseDirectory, "*", SearchOption.AllDirectories))
        {
            var target = Path.Combine(copy, Path.GetRelativePath(AppContext.BaseDirectory, file));
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            File.Copy(file, target);
            if (Path.GetFileNameWithoutExtension(file) == "libsodium")
            {
                File.WriteAllText(target, "Built for another machine.");
            }
        }

        return copy;
    }
}
