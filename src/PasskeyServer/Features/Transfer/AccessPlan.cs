using System.Security.Cryptography;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Apps;
using PasskeyServer.Domain.Groups;
using PasskeyServer.Domain.Users;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;
using PasskeyServer.Storage.Transfer;
using static PasskeyServer.Features.Transfer.RowException;

namespace PasskeyServer.Features.Transfer;

/// <summary>Decides which of a source's groups and apps are added, by the API's own rules. One that is here stays as it is.</summary>
/// <param name="wasDeleted">Whether <see cref="Deletions"/> has a hash.</param>
internal sealed class AccessPlan(List<GroupRow> groups, List<AppRow> apps, Func<byte[], bool> wasDeleted, RestoreList restore, Call call)
    : IPlan
{
    private readonly HashSet<string> _groupKeys = [.. groups.Select(group => group.NameKey)];
    private readonly HashSet<string> _appIds = [.. apps.Select(app => app.Id)];
    private readonly HashSet<Guid> _secretIds = [.. apps.SelectMany(app => app.Secrets).Select(secret => secret.Id)];

    public ImportChanges Changes { get; } = new();

    public List<Remark> Remarks { get; } = [];

    public int AlreadyHere => 0;

    public void Add(AccessRow row)
    {
        try
        {
            var source = row.Read();
            List<string> notes = [.. source.Notes];
            if (!(source is SourceGroup group ? TryAdd(group, notes) : TryAdd((SourceApp)source, notes)))
            {
                var what = source is SourceGroup held ? $"group {Quote(held.Name)}" : $"app {Quote(((SourceApp)source).Id)}";
                notes = [$"The {what} is here already, and keeps its settings."];
                if (source is SourceApp app && app.Secrets.Any(secret => !HasSecret(app.Id, secret.Hash)))
                {
                    notes.Add($"The app {Quote(app.Id)} does not take the file's other secrets, which may have been removed here.");
                }
            }

            Remarks.AddRange(notes.Select(note => new Remark(row.Place, note, IsRefusal: false)));
        }
        catch (RowException fault)
        {
            Remarks.Add(new Remark(row.Place, fault.Message, IsRefusal: true));
        }
    }

    private bool HasSecret(string appId, byte[] hash) =>
        apps.Where(app => app.Id == appId).SelectMany(app => app.Secrets).Any(secret => secret.Hash.AsSpan().SequenceEqual(hash));

    private bool TryAdd(SourceGroup source, List<string> notes)
    {
        if (GroupNames.Read(source.Name).Failed(out var name, out var error))
        {
            throw new RowException($"The group {Quote(source.Name)} cannot be used: {error.Detail}");
        }

        if (_groupKeys.Contains(GroupRow.KeyOf(name)))
        {
            return false;
        }

        if (wasDeleted(Deletions.OfGroup(GroupRow.KeyOf(name))) && !restore.HasGroup(name))
        {
            throw new RowException($"The group {Quote(name)} was deleted here, and stays deleted. {RestoreList.Hint("group:NAME")}");
        }

        if (Names.ReadOptionalLabel("description", source.Description).Failed(out var description, out error))
        {
            notes.Add($"The group {Quote(name)} has no description: {error.Detail}");
        }

        _groupKeys.Add(GroupRow.KeyOf(name));
        Changes.Groups.Add(new GroupRow
        {
            Name = name,
            NameKey = GroupRow.KeyOf(name),
            Description = description,
            Claims = Candidate.UsableClaims(source.Claims, notes),
            CreatedAt = source.CreatedAt ?? call.Now,
        });
        Changes.Events.Add(call.Event(EventTypes.GroupCreated, userId: null, detail: name));
        return true;
    }

    private bool TryAdd(SourceApp source, List<string> notes)
    {
        if (_appIds.Contains(source.Id))
        {
            return false;
        }

        if (wasDeleted(Deletions.OfApp(source.Id)) && !restore.HasApp(source.Id))
        {
            throw new RowException($"The app {Quote(source.Id)} was deleted here, and stays deleted. {RestoreList.Hint("app:ID")}");
        }

        if (AppRules.Read(source.Id, source.Settings, call).Failed(out var app, out var error))
        {
            throw new RowException(string.Join(' ', [$"The app {Quote(source.Id)} cannot be used: {error.Detail}", .. notes]));
        }

        if (source.Secrets.Count > AppRow.MaxSecrets || source.Secrets.Any(secret => secret.Hash.Length != SHA256.HashSizeInBytes))
        {
            throw new RowException($"The app {Quote(app.Id)} may have at most {AppRow.MaxSecrets} secrets, each as a SHA-256 hash.");
        }

        app.Secrets.AddRange(app.Public ? [] : source.Secrets.Select(secret => new AppSecretRow(
            secret.Id is { } id && _secretIds.Add(id) ? id : Guid.CreateVersion7(call.Now),
            app.Id,
            secret.Hash,
            secret.CreatedAt ?? call.Now)));
        if (app.Public && source.Secrets is not [])
        {
            notes.Add($"The app {Quote(app.Name)} is public, so its secrets stay behind.");
        }

        if (app is { Public: false, Secrets: [] })
        {
            notes.Add($"The app {Quote(app.Name)} came without a secret. Give it one with: passkey-server apps add-secret {app.Id}");
        }

        _appIds.Add(app.Id);
        Changes.Apps.Add(app with { CreatedAt = source.CreatedAt ?? call.Now });
        Changes.Events.Add(call.Event(EventTypes.AppCreated, userId: null, detail: app.Id));
        return true;
    }
}
