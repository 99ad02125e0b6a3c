using Microsoft.Extensions.DependencyInjection;
using PasskeyServer.Hosting.Realms;
using PasskeyServer.Variables.Providers;

namespace PasskeyServer.TestSupport;

/// <summary>A realm at <c>NAME.localhost</c>, on a server whose <c>realms_dir</c> is <see cref="On"/>.</summary>
/// <param name="Folder">The server's current folder.</param>
internal sealed record TestRealm(string Name, string ServerUrl, string Folder)
{
    public static readonly (string Name, string Value) On = ("realms_dir", "realms");

    public string Host => $"{Name}.localhost";

    public string Url => ServerUrl.Replace("localhost", Host, StringComparison.Ordinal);

    public string File => Path.Combine(Folder, "realms", $"{Name}.env");

    public string DataDir => Path.Combine(Folder, "data", "realms", Name);

    public string AdminKey => $"the-admin-key-of-{Name}-0123456789abcdef";

    public ApiClient Api => new ApiClient(ServerUrl).With("Host", new Uri(Url).Authority);

    public ApiClient Admin => Api.WithBearer(AdminKey);

    /// <param name="variables">By their plain names, over a domain, an address and an admin key.</param>
    public TestRealm Write(params (string Name, string Value)[] variables)
    {
        (string Name, string Value)[] all = [("rp_id", Host), ("public_url", Url), ("admin_api_key", AdminKey), .. variables];
        Directory.CreateDirectory(Path.GetDirectoryName(File)!);
        System.IO.File.WriteAllLines(File, all.Select(variable => $"{PrefixedKeyProvider.KeyOf(variable.Name)}={variable.Value}"));
        return this;
    }

    public async Task<Person> RegisterAsync(string? username = null)
    {
        var person = new Person(Api, username, Url);
        (await person.RegisterAsync()).Is(201);
        return person;
    }
}

internal static class TestRealms
{
    public static LiveRealms Realms(this TestServer server) => server.Services.GetRequiredService<LiveRealms>();

    public static TestRealm Realm(this TestServer server, string name) => new(name, server.Url, server.Folder);

    /// <summary>Writes or rewrites its file, and has the server take that up now.</summary>
    public static async Task<TestRealm> PutRealmAsync(this TestServer server, string name, params (string Name, string Value)[] variables)
    {
        var realm = server.Realm(name).Write(variables);
        server.Realms().Refresh();
        if (!Directory.Exists(realm.DataDir))
        {
            await MigratedDatabases.CopySqliteToAsync(realm.DataDir);
        }

        return realm;
    }
}
