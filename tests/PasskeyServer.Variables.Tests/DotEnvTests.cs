using System.Text;
using CsCheck;
using PasskeyServer.Variables.Providers;

namespace PasskeyServer.Variables.Tests;

public sealed class DotEnvTests : IDisposable
{
    private const string Key = "PASSKEY_VARIABLE_DB_PASSWORD";

    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData("KEY=plain", "plain")]
    [InlineData("export KEY=plain # mine", "plain")]
    [InlineData("  set\tKEY = two words  ", "two words")]
    [InlineData("KEY=pa$word${HOME}$(id)", "pa$word${HOME}$(id)")]
    [InlineData("KEY=pa#ss", "pa#ss")]
    [InlineData("KEY=#pass", "#pass")]
    [InlineData("KEY= # unset", "")]
    [InlineData("KEY=it's=a\"b", "it's=a\"b")]
    [InlineData("KEY='a #b $c \\' # it's mine", "a #b $c \\")]
    [InlineData("KEY=\" a #b $c \"# mine", " a #b $c ")]
    [InlineData("""KEY="\"a\" \\ \$ C:\new" """, """
        "a" \ $ C:\new
        """)]
    [InlineData("KEY=\"one\r\n# two\r\nMIIB==\"\r\nOTHER=x", "one\n# two\nMIIB==")]
    [InlineData("KEY=first\rKEY=last\r", "last")]
    [InlineData("KEY=first\nKEY=", "")]
    [InlineData("OTHER=x\n\uFEFFKEY=joined", "joined")]
    [InlineData("#KEY=off\n\n", "")]
    public void A_value_is_read_as_it_was_meant(string text, string expected)
    {
        var variables = Read(text.Replace("KEY", Key, StringComparison.Ordinal));

        Assert.Empty(variables.Problems);
        Assert.Equal(expected, variables["db_password"].Text);
    }

    [Theory]
    [InlineData("KEY: hunter2", "It is not NAME=value")]
    [InlineData("hunter2", "It is not NAME=value")]
    [InlineData("KEY='hunter2", "must end with the '")]
    [InlineData("KEY=\"hunter2\"tail", "must end with the \"")]
    [InlineData("KEY=\"hunter2\nPASSKEY_VARIABLE_DOMAIN=a\"", "runs on into other settings")]
    [InlineData("KEY=\u201Chunter2\u201D", "typographic quotes")]
    public void A_line_that_cannot_be_read_is_named_but_not_shown(string line, string expected)
    {
        var problem = Assert.Single(Read($"# first\n{line.Replace("KEY=", $"{Key}=", StringComparison.Ordinal)}\n").Problems);

        Assert.EndsWith(".env, line 2", problem.Subject, StringComparison.Ordinal);
        Assert.Contains(expected, problem.Message, StringComparison.Ordinal);
        Assert.DoesNotContain("hunter2", problem.ToString(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(65001, false)]
    [InlineData(65001, true)]
    [InlineData(1200, true)]
    [InlineData(1200, false)]
    [InlineData(1201, true)]
    [InlineData(1201, false)]
    [InlineData(12000, true)]
    [InlineData(1252, false)]
    public void Any_usual_encoding_gives_the_same_value(int codePage, bool mark)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        File.WriteAllBytes(_folder[".env"], encoding.GetBytes($"{(mark ? "\uFEFF" : "")}SPIN_VARIABLE_GREETING=Grüße – 5 €\r\n"));

        var greeting = Sample.Read(new DotEnvProvider(_folder[".env"]))["greeting"];

        Assert.Equal(("Grüße – 5 €", "SPIN_VARIABLE_GREETING in .env, line 1"), (greeting.Text, greeting.Source));
    }

    [Theory]
    [InlineData("utf-16")]
    [InlineData("latin1")]
    public void Another_encoding_appended_to_UTF8_is_refused(string appended)
    {
        File.WriteAllBytes(_folder[".env"], [.. "A=ü\r\n"u8, .. Encoding.GetEncoding(appended).GetBytes($"{Key}=ü\r\n")]);

        var problem = Assert.Single(Sample.Read(new DotEnvProvider(_folder[".env"])).Problems);

        Assert.Contains("Save it again as UTF-8", problem.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("PASSKEY_VARIABLE_DOMIAN", "There is no variable domian. Did you mean PASSKEY_VARIABLE_DOMAIN?")]
    [InlineData("PASSKEY_VARIABLES_DOMAIN", "Its prefix is misspelt. Did you mean PASSKEY_VARIABLE_DOMAIN?")]
    [InlineData("SPIN_VARAIBLE_SITE_URL", "Its prefix is misspelt. Did you mean SPIN_VARIABLE_SITE_URL?")]
    public void A_misspelt_key_is_named_with_its_line(string key, string expected) =>
        Assert.Equal($"{key} in .env, line 3: {expected}", Assert.Single(Read($"DOMAIN=a\nPASSKEY_DOMAIN=b\n{key}=c").Problems).ToString());

    [Fact]
    public void No_file_is_fine_but_one_that_disappears_is_a_problem()
    {
        var provider = new DotEnvProvider(_folder[".env"]);
        Assert.Empty(Sample.Read(provider).Problems);
        _folder.Write(".env", "SPIN_VARIABLE_GREETING=Hi");
        Assert.Equal("Hi", Sample.Read(provider)["greeting"].Text);

        File.Delete(_folder[".env"]);

        Assert.Single(Sample.Read(provider).Problems);
    }

    [Fact]
    public void Any_value_survives_double_quotes() =>
        Seeded.Check(Gen.Select(Gen.String[Gen.Char["an$#'\"\\= \t\né{}`"], 0, 12], Gen.OneOf("\n", "\r\n")), sample =>
        {
            var (value, newline) = sample;
            var escaped = string.Concat(value.Select(c => c is '"' or '\\' ? $"\\{c}" : $"{c}"));
            var text = $"export A=\"{escaped}\" # \"note\"\nB=next\n".Replace("\n", newline, StringComparison.Ordinal);

            var entries = DotEnv.Parse(text, (line, message) => Assert.Fail($"Line {line} of {text}: {message}"));

            Assert.Equal((value, "next"), (entries["A"].Value, entries["B"].Value));
        });

    [Fact]
    public void Any_bytes_give_values_or_a_problem_and_never_another_exception() =>
        Seeded.Check(Gen.OneOf<byte>([.. "AA==\"'\\# \n\r\0"u8, 0xFF, 0xFE, 0xEF, 0xBB, 0xBF, 0x81]).Array[0, 24], bytes =>
        {
            var fault = Record.Exception(() => DotEnv.Parse(TextFile.Decode(bytes), (line, _) => Assert.InRange(line, 1, 25)));

            Assert.True(fault is null or FormatException, $"{Convert.ToHexString(bytes)} gave {fault}");
        });

    public void Dispose() => _folder.Dispose();

    private VariableSet Read(string text) => Sample.Read(new DotEnvProvider(_folder.Write(".env", text)));
}
