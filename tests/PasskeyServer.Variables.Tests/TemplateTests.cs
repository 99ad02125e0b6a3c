using CsCheck;

namespace PasskeyServer.Variables.Tests;

public sealed class TemplateTests
{
    private static readonly Gen<string> s_name = Gen.OneOf("a", "rp_id", "key2");

    [Theory]
    [InlineData("{{}}")]
    [InlineData("{{ two words }}")]
    [InlineData("{{ _a }}")]
    [InlineData("{{ a__b }}")]
    [InlineData("{{ A }}")]
    [InlineData("{{ a }")]
    public void A_malformed_expression_is_refused(string text) => Assert.Throws<FormatException>(() => Template.Parse(text));

    [Fact]
    public void Rendering_keeps_the_text_and_inserts_any_value_as_it_is()
    {
        var parts = Gen.Select(Gen.String[Gen.Char["ab }$#\"\\é\n"], 0, 6], s_name, Gen.OneOf("", " ", "  ")).List[0, 5];

        Seeded.Check(Gen.Select(parts, Gen.String[Gen.Char["a{} "], 0, 8]), sample =>
        {
            var (pieces, value) = sample;
            var template = Template.Parse(string.Concat(pieces.Select(p => p.Item1 + "{{" + p.Item3 + p.Item2 + p.Item3 + "}}")));

            Assert.Equal(pieces.Select(p => p.Item2), template.Names);
            Assert.Equal(string.Concat(pieces.Select(p => p.Item1 + p.Item2 + value)), template.Render(name => name + value));
        });
    }

    [Fact]
    public void Any_text_is_refused_in_words_or_has_only_valid_names() => Seeded.Check(Gen.String[Gen.Char["{{}} a_A"], 0, 16], text =>
    {
        var fault = Record.Exception(() => Assert.All(Template.Parse(text).Names, name => Assert.Matches("^a+(_a+)*$", name)));

        Assert.True(fault is null or FormatException, $"'{text}' gave {fault}");
    });
}
