using System.Text;
using PasskeyServer.Contracts;
using PasskeyServer.Features.Transfer.Reading;

namespace PasskeyServer.Features.Transfer.Sources;

/// <summary>What <see cref="ExportFile"/> writes.</summary>
internal sealed class ExportSource : ISource
{
    private readonly TextFile _file;
    private readonly long _lastLine;
    private readonly UnreadData _unread = new();

    /// <summary>Reads to the end once, so that nothing is imported from a file that is not whole.</summary>
    public ExportSource(TextFile file, SourceOptions options, CancellationToken cancellation)
    {
        _file = file;
        CheckHeader(file.Lines().FirstOrDefault().Text ?? "", options);

        var (lines, last) = (0L, "");
        foreach (var line in FilledLines())
        {
            cancellation.ThrowIfCancellationRequested();
            (lines, _lastLine, last) = (lines + 1, line.Number, line.Text);
        }

        var counts = ReadOrNone<(long Users, long Others)?>(last, end =>
            end.Text("type") == ExportFile.EndType ? (end.Counter("users"), end.Counter("groups") + end.Counter("apps")) : null);
        var (users, others) = counts
            ?? throw new SourceException($"It is cut off in line {_lastLine}: the closing line is missing. Copy or export it again.");
        if (users + others != lines - 2)
        {
            var counted = others == 0 ? $"{users} users" : $"{users + others} groups, apps and users";
            throw new SourceException($"Its closing line counts {counted}, and it has {lines - 2}. Copy or export it again.");
        }

        Access = [.. Body().Take((int)others).Select(line => new AccessRow($"line {line.Number}", () => ReadLine(line.Text, ReadAccess)))];
    }

    public IReadOnlyList<AccessRow> Access { get; }

    public double Progress => _file.Progress;

    public IEnumerable<string> Notes => _unread.Notes;

    public IEnumerable<SourceRow> Rows() => Body().Skip(Access.Count)
        .Select(line => new SourceRow($"line {line.Number}", line.Text.Length, () => ReadLine(line.Text, ReadUser)));

    public void Dispose() => _file.Dispose();

    private static void CheckHeader(string line, SourceOptions options)
    {
        var (format, version, rpId) = ReadOrNone(line, header => (header.Text("format"), header.Counter("version"), header.Text("rpId")));
        if (format != ExportFile.Format || rpId is null)
        {
            throw new SourceException("Its first line is not the header of an export of Passkey Server.");
        }

        if (version is < 1 or > ExportFile.Version)
        {
            throw new SourceException(
                $"It is in version {version} of the format, and this server reads up to {ExportFile.Version}. Upgrade it.");
        }

        if (rpId != options.RpId)
        {
            throw new SourceException(
                $"Its passkeys were made for the RP ID {RowException.Quote(rpId)}, and work under no other. Here rp_id is {options.RpId}.");
        }
    }

    private static Fields Parse(string line) => Fields.OfJson(Encoding.UTF8.GetBytes(line), "The line");

    private static T? ReadOrNone<T>(string line, Func<Fields, T> read)
    {
        try
        {
            return read(Parse(line));
        }
        catch (RowException)
        {
            return default;
        }
    }

    private SourceAccess ReadAccess(Fields line) => line.Text("type") switch
    {
        ExportFile.GroupType => new SourceGroup(line.RequiredText("name"), line.Text("description"), line.Members("claims"))
        {
            CreatedAt = line.Time("createdAt"),
        },
        ExportFile.AppType => new SourceApp(line.RequiredText("id"), ReadSettings(line), ReadAll(line, "secrets", ReadSecret))
        {
            CreatedAt = line.Time("createdAt"),
        },
        _ => throw new RowException($"Its type is not '{ExportFile.GroupType}' or '{ExportFile.AppType}'."),
    };

    private static AdminAppRequest ReadSettings(Fields app) => new(app.RequiredText("name"))
    {
        RedirectUris = app.Texts("redirectUris"),
        Public = app.Flag("public"),

        // Required, so that damage to the line cannot open the app to everyone.
        Groups = app.Has("groups") ? app.Texts("groups") : throw new RowException("groups has no value."),
        SkipConsent = app.Flag("skipConsent"),
        Grants = app.Texts("grants"),
        Resources = app.Texts("resources"),
        IdTokenAlg = app.Text("idTokenAlg"),
        LogoutRedirectUris = app.Texts("logoutRedirectUris"),
        BackchannelLogoutUri = app.Text("backchannelLogoutUri"),
        LaunchUrl = app.Text("launchUrl"),
    };

    private static SourceSecret ReadSecret(Fields secret) => new(secret.Base64("hash"), secret.Uuid("id"), secret.Time("createdAt"));

    private SourceUser ReadUser(Fields user)
    {
        if (user.Text("type") != ExportFile.UserType)
        {
            throw new RowException($"Its type is not '{ExportFile.UserType}'.");
        }

        return new SourceUser(user.RequiredText("username"), user.Base64("userHandle"), ReadAll(user, "passkeys", ReadPasskey))
        {
            Id = user.Uuid("id") ?? throw new RowException("id has no value."),
            DisplayName = user.Text("displayName"),
            ExternalId = user.Text("externalId"),
            Email = user.Text("email"),
            EmailVerified = true,
            Languages = user.Text("languages"),
            ChoseName = user.Flag("choseName") == true,
            Admin = user.Flag("admin") == true,
            Groups = user.Texts("groups"),
            Claims = user.Members("claims"),
            Disabled = user.Flag("disabled") == true,
            CreatedAt = user.Time("createdAt"),
            RecoveryCodes = ReadAll(user, "recoveryCodes", ReadCode),
        };
    }

    private static SourcePasskey ReadPasskey(Fields passkey) => new(passkey.Base64("id"), passkey.Base64("publicKey"))
    {
        UserHandle = passkey.Has("userHandle") ? passkey.Base64("userHandle") : null,
        SignCount = passkey.Counter("signCount"),
        Name = passkey.Text("name"),
        Aaguid = passkey.Uuid("aaguid"),
        Transports = passkey.Words("transports"),
        BackupEligible = passkey.Flag("backupEligible"),
        BackedUp = passkey.Flag("backedUp"),
        Attested = passkey.Flag("attested") == true,
        CreatedAt = passkey.Time("createdAt"),
        LastUsedAt = passkey.Time("lastUsedAt"),
    };

    private static SourceRecoveryCode ReadCode(Fields code) => new(code.Base64("hash"), code.Time("createdAt"));

    private T ReadLine<T>(string text, Func<Fields, T> read)
    {
        var line = Parse(text);
        return Read(line.Text("type") ?? "", line, read);
    }

    private List<T> ReadAll<T>(Fields owner, string list, Func<Fields, T> read) =>
        [.. owner.Objects(list).Select(item => Read(list, item, read))];

    private T Read<T>(string what, Fields fields, Func<Fields, T> read)
    {
        var value = read(fields);
        _unread.AddFields(what, fields);
        return value;
    }

    private IEnumerable<(long Number, string Text)> Body() => FilledLines().Where(line => line.Number > 1 && line.Number < _lastLine);

    private IEnumerable<(long Number, string Text)> FilledLines() => _file.Lines().Where(line => !string.IsNullOrWhiteSpace(line.Text));
}
