using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Hosting.Revocations;

public class ProvenanceTests
{
    private const int StepsPerWalk = 160;

    public static MatrixTheoryData<Store, int> Walks => new(Enum.GetValues<Store>(), [1, 2, 3]);

    [Theory]
    [MemberData(nameof(Walks))]
    public async Task Nothing_that_came_from_a_revoked_thing_works_and_everything_else_does(Store store, int seed)
    {
        await using var server = await TestServer.StartAsync(store);
        await using var receiver = await Receiver.StartedAsync();
        var app = TestApp.Usual with { BackchannelLogoutUri = receiver.Url };
        var (open, limited) = (await TestApp.AddAsync(server, app), await TestApp.AddAsync(server, app with { Groups = ["staff"] }));
        var random = new Random(seed);
        var walk = new ProvenanceWalk(server, open, limited, "staff", random);
        string[] users = [await walk.AddUserAsync(admin: true), await walk.AddUserAsync(admin: false)];
        List<string> story = [];

        for (var i = 0; i < StepsPerWalk; i++)
        {
            var ((name, take), user) = (walk.Steps[random.Next(walk.Steps.Count)], random.Next(users.Length));
            var before = walk.Model.Live(owner: null);
            story.Add($"user {user}: {name}");
            await take(users[user]);

            if (before.FindAll(credential => !credential.Live) is [_, ..] ended)
            {
                await AgreeAsync(before, story);
                await server.DeliverAsync();
                AppsWereTold(ended, receiver.Take(), name, story);
            }
            else
            {
                await server.DeliverAsync();
                receiver.Take();
            }
        }

        await AgreeAsync(walk.Model.All, story);
        Assert.Equal(Enum.GetValues<Kind>(), walk.Model.All.Where(c => !c.Live).Select(c => c.Kind).Distinct().Order());
    }

    private static async Task AgreeAsync(List<Credential> credentials, List<string> story)
    {
        foreach (var (credential, works) in credentials.Zip(await Task.WhenAll(credentials.Select(c => c.Works()))))
        {
            Assert.True(works == credential.Live, $"A {credential.Kind} {(works ? "works" : "has ended")} after:\n{Tell(story)}");
        }
    }

    private static void AppsWereTold(List<Credential> ended, List<Posted> posted, string step, List<string> story)
    {
        var told = posted.ConvertAll(logout => AppTokens.Part(logout.LogoutToken))
            .ConvertAll(claims => (App: (string)claims["aud"]!, User: (string)claims["sub"]!, Sid: (string)claims["sid"]!));
        foreach (var grant in ended.Where(c => c.AppId is not null))
        {
            Assert.True(
                told.Exists(logout => logout.App == grant.AppId && grant.Session!.Sids.Contains(logout.Sid)),
                $"The app of a {grant.Kind} was not told after:\n{Tell(story)}");
        }

        Assert.All(told, logout => Assert.Contains(ended, credential => credential.Owner == logout.User));
        Assert.True(step != "sign in again" || told is [], $"An app was told of a session that went on after:\n{Tell(story)}");
    }

    private static string Tell(List<string> story) => string.Join('\n', story);
}
