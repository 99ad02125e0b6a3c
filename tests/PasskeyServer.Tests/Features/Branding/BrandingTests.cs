using System.IO.Compression;
using System.Text.Json.Nodes;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Features.Branding;

public class BrandingTests
{
    private const string Svg = """<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 3"><script>alert(1)</script></svg>""";

    [Fact]
    public async Task With_no_branding_the_theme_is_empty_and_the_catalogs_hold_only_what_the_page_shows()
    {
        var api = (await TestServer.SharedAsync()).Api;
        var bundled = Path.Combine(Repository.Root, "src", "PasskeyServer.Web", "wwwroot", "locales", "ja.json");

        Assert.Equal("", (await api.GetAsync("/branding/theme.css")).Is(200).Body);
        Assert.Equal("""["de","en","es","ja"]""", (await api.GetAsync("/locales.json")).Body);
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(File.ReadAllText(bundled)), (await api.GetAsync("/locales/ja.json")).Json));
    }

    [Fact]
    public async Task A_catalog_is_compressed_revalidated_and_open_to_any_origin()
    {
        var server = await TestServer.SharedAsync();
        var api = server.Api.With("Accept-Language", "es").With("Origin", "https://stranger.example");
        using var request = new HttpRequestMessage(HttpMethod.Get, $"{server.Url}/locales/es.json");
        request.Headers.Add("Accept-Encoding", "br, gzip");

        var plain = (await api.GetAsync("/locales/auto.json")).Is(200);
        using var packed = await api.Http.SendAsync(request);

        Assert.Equal(("es", "*"), (plain.Header("Content-Language"), plain.Header("Access-Control-Allow-Origin")));
        using var unpacked = new StreamReader(new GZipStream(await packed.Content.ReadAsStreamAsync(), CompressionMode.Decompress));
        Assert.Equal(plain.Body, await unpacked.ReadToEndAsync());
        (await api.With("If-None-Match", plain.Header("ETag")!).GetAsync("/locales/auto.json")).Is(304);
        (await api.With("If-None-Match", plain.Header("ETag")!).GetAsync("/locales/de.json")).Is(200);
    }

    [Fact]
    public async Task Files_and_the_colour_take_effect_with_no_restart()
    {
        await using var server = await TestServer.StartAsync();
        Write(server, "custom.css", "h1 { color: teal }");
        server.Change(("branding_dir", "brand"), ("accent_color", "#FC0"));
        Assert.DoesNotContain("logo", (await server.Api.GetAsync("/branding/theme.css")).Body);
        Assert.Contains("#ffcc00", (await server.Api.GetAsync("/favicon.svg")).Body);

        Write(server, "logo.svg", Svg);
        Write(server, "favicon.svg", Svg + "\n");
        server.Change();

        var theme = (await server.Api.GetAsync("/branding/theme.css")).Body;
        Assert.StartsWith(":root { --accent: #ffcc00;", theme);
        Assert.Contains("url(\"logo?v=", theme);
        Assert.EndsWith("h1 { color: teal }", theme);
        foreach (var (path, content) in new[] { ("/branding/logo", Svg), ("/favicon.svg", Svg + "\n") })
        {
            var image = await server.Api.GetAsync(path);
            Assert.Equal((content, "image/svg+xml"), (image.Body, image.Header("Content-Type")));
            Assert.Matches("^default-src 'none';(?!.*script).* sandbox$", image.Header("Content-Security-Policy"));
        }
    }

    [Fact]
    public async Task The_operators_wording_lies_over_the_bundled_and_a_new_language_falls_back_to_its_nearest()
    {
        await using var server = await TestServer.CreateAsync(Store.Sqlite, ("branding_dir", "brand"));
        Write(server, "locales/en.json", """{ "signIn.title": "Hello", "signIn.titel": "", "lastUsed": "{1}", "notFound.title": "Eh?" }""");
        Write(server, "locales/de_ch.json", """{ "signIn.title": "Grüezi", /* as people write it */ }""");
        Write(server, "locales/pt-BR.json", """{ "save": "Salvar" }""");
        await server.RestartAsync();

        async Task<string> TextsAsync(string languages)
        {
            var answer = await server.Api.GetAsync($"/locales/{languages}.json");
            return $"{answer.Header("Content-Language")}: {answer.Json["signIn.title"]}, {answer.Json["save"]}, {answer.Json["lastUsed"]}";
        }

        Assert.Equal("en: Hello, Save, Last used {0}", await TextsAsync("fr"));
        Assert.StartsWith("de-CH: Grüezi, Speichern", await TextsAsync("fr,de-ch"));
        Assert.StartsWith("de: Willkommen, Speichern", await TextsAsync("de-AT"));
        Assert.StartsWith("pt-BR: Hello, Salvar", await TextsAsync("pt-PT,en"));
        Assert.Contains("<h1>Eh?</h1>", (await server.Api.GetAsync("/nothing")).Body);
        Assert.Contains("en.json: there is no text 'signIn.titel'. Did you mean signIn.title?", server.Log);
        Assert.Contains("en.json: 'lastUsed' is not used, since it has braces that the original lacks: Last used {0}", server.Log);
    }

    private static void Write(TestServer server, string name, string text)
    {
        var path = Path.Combine(server.Folder, "brand", name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllText(path, text);
    }
}
