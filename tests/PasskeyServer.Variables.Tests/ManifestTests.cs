namespace PasskeyServer.Variables.Tests;

public sealed class ManifestTests
{
    [Theory]
    [InlineData("""{ "a": {} }""", "a: Declare it either as required or with a default.")]
    [InlineData("""{ "a": { "required": true, "default": "x" } }""", "a: Declare it either as required or with a default.")]
    [InlineData("""{ "Site-Url": { "default": "" } }""", "Site-Url: Names start with a letter")]
    [InlineData("""{ "a": { "default": "{{ b" } }""", "a: A '{{' is never closed.")]
    [InlineData("""{ "host": { "default": "" }, "a": { "default": "{{ hots }}" } }""", "hots, which is not declared. Did you mean host?")]
    [InlineData("""{ "a": { "default": "{{ a }}" } }""", "(a -> a)")]
    [InlineData("""{ "a": { "default": "{{ b }}" }, "b": { "default": "{{ c }}" }, "c": { "default": "{{ b }}" } }""", "(b -> c -> b)")]
    [InlineData("""{ "key": { "default": "", "secret": true }, "a": { "default": "{{ key }}" } }""", "would show the secret key")]
    public void A_wrong_declaration_is_named(string variables, string expected)
    {
        var fault = Assert.Throws<VariableException>(() => Sample.Parse($$"""{ "variables": {{variables}}, "components": {} }"""));

        Assert.Contains(expected, fault.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Every_mistake_is_reported_at_once()
    {
        var fault = Assert.Throws<VariableException>(() => Sample.Parse("""
            { "variables": { "a": {} }, "components": { "web": { "url": "{{ missing }}" } } }
            """));

        Assert.Equal(["a", "web.url"], fault.Problems.Select(problem => problem.Subject));
    }

    [Fact]
    public void Variables_keep_the_order_of_their_declaration() =>
        Assert.Equal(["domain", "site_url", "greeting", "db_password"], Sample.Manifest.Variables.Keys);
}
