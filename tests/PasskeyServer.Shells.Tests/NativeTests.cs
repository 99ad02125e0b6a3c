using System.Diagnostics;
using System.Text;
using System.Text.Json;
using PasskeyServer.Core;
using PasskeyServer.Testing;

namespace PasskeyServer.Shells.Tests;

public class NativeTests
{
    private static readonly byte[] s_start = NativeCore.Text("""{"type":"auth","event":{"type":"start"}}""");

    [Fact]
    public async Task A_C_program_registers_at_the_real_server()
    {
        const string Name = "zoë {c}";
        var folder = await Built.NativeAsync();
        var source = Tools.InRepository("tests/PasskeyServer.Shells.Tests/Programs/register.c");
        string[] strict = ["-std=c99", "-Wall", "-Wextra", "-Wpedantic", "-Werror"];
        await Tools.RunAsync(folder, "cc", [.. strict, source, "-I.", "-L.", "-lpasskey_core", $"-Wl,-rpath,{folder}", "-o", "register"]);
        await using var server = await TestServer.StartAsync();
        var authenticator = new SoftwareAuthenticator(server.Url);
        using var http = new HttpClient();

        using var shell = new Conversation(new ProcessStartInfo(Path.Combine(folder, "register"), [server.Url, Name]));
        string line;
        while ((line = await shell.HearAsync()).StartsWith("{\"type\"", StringComparison.Ordinal))
        {
            var effect = JsonSerializer.Deserialize(line, CoreJson.Default.Effect)!;
            var output = effect is Effect.CreatePasskey prompt
                ? new EffectOutput.PasskeyCreated(authenticator.Create(prompt.PublicKey))
                : await SendAsync(http, (Effect.Http)effect);
            await shell.SayAsync(JsonSerializer.Serialize(output, CoreJson.Default.EffectOutput));
        }

        (await shell.EndAsync()).EnsureSuccess();
        var view = JsonSerializer.Deserialize(line, CoreJson.Default.RootView)!;
        Assert.Equal(Name, Assert.IsType<Core.Auth.AuthView.SignedIn>(view.Auth).User.Username);
        Assert.Equal(Contracts.Bytes.Encode(Assert.Single(authenticator.Credentials).Id), Assert.Single(view.Account!.Passkeys!).Id);
    }

    [Fact]
    public async Task A_handle_that_was_freed_or_never_made_is_an_error()
    {
        var library = await NativeCore.LoadAsync();
        var freed = library.Create();
        library.Free(freed);
        Assert.NotEqual(freed, library.Create());

        foreach (var core in new[] { freed, 0UL, ulong.MaxValue })
        {
            library.Free(core);
            BridgeTests.AssertError("unknownCore", JsonNode.Parse(library.ProcessEvent(core, s_start))!);
            BridgeTests.AssertError("unknownCore", JsonNode.Parse(library.HandleResponse(core, 1, s_start))!);
            BridgeTests.AssertError("unknownCore", JsonNode.Parse(library.View(core))!);
        }
    }

    [Fact]
    public async Task A_null_pointer_or_text_that_is_not_UTF8_is_an_error()
    {
        var library = await NativeCore.LoadAsync();
        var core = library.Create();
        var latin1 = Encoding.Latin1.GetBytes("{\"type\":\"auth\",\"event\":{\"type\":\"register\",\"username\":\"Zoë\"}}\0");

        BridgeTests.AssertError("invalidInput", JsonNode.Parse(library.ProcessEvent(core, null))!);
        BridgeTests.AssertError("invalidInput", JsonNode.Parse(library.HandleResponse(core, 1, null))!);
        BridgeTests.AssertError("invalidInput", JsonNode.Parse(library.ProcessEvent(core, latin1))!);
        Assert.Contains("/v1/info", library.ProcessEvent(core, s_start));
    }

    [Fact]
    public async Task Threads_that_share_a_core_take_turns()
    {
        var library = await NativeCore.LoadAsync();
        var core = library.Create();
        var retry = NativeCore.Text("""{"type":"auth","event":{"type":"retry"}}""");
        var noAnswer = NativeCore.Text("""{"type":"httpFailed"}""");

        // Whichever thread gets a request answers it, and all of them keep asking for the next.
        List<int> Perform(string reply)
        {
            var requests = JsonNode.Parse(reply)!["requests"]?.AsArray() ?? throw new InvalidOperationException(reply);
            return [.. requests.SelectMany(request => (string?)request!["effect"]!["type"] == "http"
                ? Perform(library.HandleResponse(core, (int)request["id"]!, noAnswer)).Prepend((int)request["id"]!)
                : [(int)request["id"]!])];
        }

        var first = Perform(library.ProcessEvent(core, s_start));
        var threads = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => Task.Factory.StartNew(
            () => Enumerable.Range(0, 5_000).SelectMany(_ => Perform(library.ProcessEvent(core, retry))).ToList(),
            TaskCreationOptions.LongRunning))).WaitAsync(TimeSpan.FromMinutes(5));

        var ids = threads.SelectMany(seen => seen).Concat(first).Order().ToList();
        Assert.True(ids.Count > first.Count);
        Assert.Equal(Enumerable.Range(1, ids.Count), ids);
    }

    private static async Task<EffectOutput> SendAsync(HttpClient client, Effect.Http http)
    {
        using var request = new HttpRequestMessage(new HttpMethod(http.Method), http.Url);
        request.Content = http.Body is null ? null : new StringContent(http.Body, Encoding.UTF8, http.Headers["Content-Type"]);
        foreach (var (name, value) in http.Headers)
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }

        using var response = await client.SendAsync(request);
        return new EffectOutput.HttpResponse((int)response.StatusCode, await response.Content.ReadAsStringAsync());
    }
}
