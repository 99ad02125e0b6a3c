using System.Text;
using PasskeyServer.Features.Transfer.Reading;

namespace PasskeyServer.Features.Transfer.Sources;

/// <summary>What <see cref="ExportFile"/> writes.</summary>
internal sealed class ExportSource : ISource
{
    private readonly TextFile _file;
    private readonly long _lastLine;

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

        var users = ReadOrNone<long?>(last, end => end.Text("type") == ExportFile.EndType ? end.Counter("users") : null)
            ?? throw new SourceException($"It is cut off in line {_lastLine}: the closing line is missing. Copy or export it again.");
        if (users != lines - 2)
        {
            throw new SourceException($"Its closing line counts {users} users, and it has {lines - 2}. Copy or export it again.");
        }
    }

    public double Progress => _file.Progress;

    public IEnumerable<SourceRow> Rows() => FilledLines()
        .Where(line => line.Number > 1 && line.Number < _lastLine)
        .Select(line => new SourceRow($"line {line.Number}", line.Text.Length, () => ReadUser(Parse(line.Text))));

    public void Dispose() => _file.Dispose();

    private static void CheckHeader(string line, SourceOptions options)
    {
        var (format, version, rpId) = ReadOrNone(line, header => (header.Text("format"), header.Counter("version"), header.Text("rpId")));
        if (format != ExportFile.Format || rpId is null)
        {
            throw new SourceException("Its first line is not the header of an export of Passkey Server.");
        }

        if (version != ExportFile.Version)
        {
            throw new SourceException($"It is in version {version} of the format, and this server reads {ExportFile.Version}. Upgrade it.");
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

    private static SourceUser ReadUser(Fields user)
    {
        if (user.Text("type") != ExportFile.UserType)
        {
            throw new RowException($"Its type is not '{ExportFile.UserType}'.");
        }

        return new SourceUser(user.RequiredText("username"), user.Base64("userHandle"), [.. user.Objects("passkeys").Select(ReadPasskey)])
        {
            Id = user.Uuid("id") ?? throw new RowException("id has no value."),
            DisplayName = user.Text("displayName"),
            ExternalId = user.Text("externalId"),
            VerifiedEmail = user.Text("email"),
            Languages = user.Text("languages"),
            Disabled = user.Flag("disabled") == true,
            CreatedAt = user.Time("createdAt"),
            RecoveryCodes = [.. user.Objects("recoveryCodes").Select(ReadCode)],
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

    private IEnumerable<(long Number, string Text)> FilledLines() => _file.Lines().Where(line => !string.IsNullOrWhiteSpace(line.Text));
}
