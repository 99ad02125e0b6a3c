using PasskeyServer.TestSupport;

namespace PasskeyServer.ProcessTests.Deployment;

/// <summary>What can be checked of the files in deploy/ with no cluster and no systemd.</summary>
public sealed class DeployFileTests
{
    [Fact]
    public void Kubernetes_stops_every_old_pod_before_it_starts_a_new_one()
    {
        var deployment = Read("deploy/kubernetes.yaml").Split("\n---\n").Single(document => document.Contains("\nkind: Deployment\n"));

        Assert.Matches(@"\n  strategy:\n    type: Recreate\n  \w", deployment);
    }

    [Theory]
    [InlineData("docker-compose.yml")]
    [InlineData("deploy/up")]
    [InlineData("deploy/Dockerfile")]
    [InlineData("deploy/kubernetes.yaml")]
    [InlineData("deploy/passkey-server.service")]
    public void Who_may_register_and_rename_is_left_to_the_servers_defaults(string file) =>
        Assert.DoesNotMatch("(?i)_VARIABLE_(REGISTRATION|EDITABLE_NAMES)", Read(file));

    private static string Read(string file) => File.ReadAllText(Path.Combine(Repository.Root, file));
}
