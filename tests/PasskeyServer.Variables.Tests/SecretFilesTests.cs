using PasskeyServer.Variables.Providers;

namespace PasskeyServer.Variables.Tests;

public sealed class SecretFilesTests : IDisposable
{
    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData("db_password")]
    [InlineData("db-password")]
    [InlineData("PASSKEY_VARIABLE_DB_PASSWORD")]
    public void A_file_sets_the_variable_of_its_name_without_its_last_line_break(string name)
    {
        var path = _folder.Write(name, " pa$s #1 \r\n");

        var password = Read()["db_password"];

        Assert.Equal((" pa$s #1 ", path), (password.Text, password.Source));
    }

    [Fact]
    public void The_links_that_Kubernetes_mounts_are_followed()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Making a symbolic link needs a privilege on Windows.");
        Directory.CreateDirectory(_folder["..2026_01_01"]);
        _folder.Write("..2026_01_01/db_password", "mounted");
        Directory.CreateSymbolicLink(_folder["..data"], "..2026_01_01");
        File.CreateSymbolicLink(_folder["db_password"], "..data/db_password");

        Assert.Equal("mounted", Read()["db_password"].Text);
    }

    [Fact]
    public void Other_programs_secrets_are_left_alone_but_a_near_miss_is_named()
    {
        _folder.Write("postgres_password", "x");
        _folder.Write("db_pasword", "x");

        Assert.EndsWith("Did you mean db_password?", Assert.Single(Read().Problems).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Two_files_for_one_variable_are_refused()
    {
        _folder.Write("db_password", "one");
        _folder.Write("db-password", "two");

        Assert.Equal("Each of these sets db_password. Keep one.", Assert.Single(Read().Problems).Message);
    }

    [Theory]
    [InlineData(false, 0)]
    [InlineData(true, 1)]
    public void A_missing_folder_is_a_problem_only_if_it_was_asked_for(bool required, int problems) =>
        Assert.Equal(problems, Sample.Read(new SecretFilesProvider(_folder["absent"], required)).Problems.Count);

    public void Dispose() => _folder.Dispose();

    private VariableSet Read() => Sample.Read(new SecretFilesProvider(_folder.Path, required: true));
}
