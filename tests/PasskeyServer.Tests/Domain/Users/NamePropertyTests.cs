using System.Text;
using CsCheck;
using PasskeyServer.Domain.Users;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Domain.Users;

public class NamePropertyTests
{
    private static readonly Gen<string> s_character = Gen.OneOf(
        Gen.Char[' ', '~'].Select(c => $"{c}"),
        Gen.Char['\0', '\u052F'].Select(c => $"{c}"),
        Gen.Char['\u1E00', '\u218F'].Select(c => $"{c}"),
        Gen.Char['\0', '\uFFFF'].Select(c => $"{c}"),
        Gen.Int[0x10000, 0x1FFFF].Select(char.ConvertFromUtf32));

    private static readonly Gen<string> s_text = s_character.Array[1, 5].Select(string.Concat);

    [Fact]
    public void Any_text_is_refused_or_has_one_key_in_every_case_and_form()
    {
        var accepted = 0;
        foreach (var text in Texts(20_000))
        {
            if (Names.ReadUsername(text).Failed(out var name, out var error))
            {
                Assert.Equal("invalid_username", error.Code);
                continue;
            }

            accepted++;
            Assert.NotEqual("", name.Key);
            Assert.DoesNotContain(name.Text, c => char.IsControl(c) || c is '\u200B' or '\u202E' or '\u2066' or '\u2028');
            string[] spellings =
            [
                name.Key, $" {name.Text}\t", name.Text.Normalize(NormalizationForm.FormC), name.Text.Normalize(NormalizationForm.FormKD),
                name.Key.Normalize(NormalizationForm.FormD).ToUpperInvariant(), name.Text.ToLowerInvariant(),
            ];
            Assert.All(spellings, spelling => Assert.Equal(name.Key, Names.KeyOf(spelling)));
        }

        Assert.InRange(accepted, 5_000, 19_000);
    }

    [Theory]
    [BothStores]
    public async Task Any_text_in_any_name_is_stored_as_it_is_or_refused(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);

        foreach (var text in Texts(150).Concat(["'; DROP TABLE users; --", "<script>", "a\0b", "a\r\nb", "%_\\"]))
        {
            var renamed = await ada.Api.PatchAsync("/v1/me", new { displayName = text });
            Answer[] answers =
            [
                renamed,
                await server.Api.PostAsync("/v1/login/challenge", new { username = text }),
                await server.Api.PostAsync("/v1/register/challenge", new { enrollmentToken = text }),
                await server.Admin.GetAsync($"/v1/admin/users?search={Uri.EscapeDataString(text)}"),
                await ada.Api.GetAsync("/v1/session/check"),
            ];

            Assert.All(answers, answer => Assert.True(answer.Status is 200 or 400, answer.Body));
            if (renamed.Status == 200)
            {
                // JSON carries half of a surrogate pair as the replacement character.
                var sent = Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text)).Trim();
                Assert.Equal(sent, Uri.UnescapeDataString(answers[^1].Header("Remote-Name")!));
            }
        }
    }

    // Drawn in turn from one generator, since CsCheck's own seed fixes only the first case.
    private static IEnumerable<string> Texts(int count)
    {
        var random = new PCG(1, 2026);
        return Enumerable.Range(0, count).Select(_ => s_text.Generate(random, null, out var _));
    }
}
