using System.Text;
using System.Text.Json;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Apps;
using PasskeyServer.Domain.Groups;
using PasskeyServer.Features.Transfer.Reading;
using static PasskeyServer.Features.Transfer.RowException;

namespace PasskeyServer.Features.Transfer.Sources;

/// <summary>Pocket ID's groups, claims and clients. What cannot be carried narrows who may use an app, and never widens it.</summary>
internal sealed class PocketIdAccess
{
    public const string Groups = "user_groups";
    public const string Members = "user_groups_users";
    public const string Claims = "custom_claims";
    public const string Clients = "oidc_clients";
    public const string ClientGroups = "oidc_clients_allowed_user_groups";

    private readonly Dictionary<string, string> _namesById = [];
    private readonly UnreadData _unread;

    /// <summary>Each row's query gives its JSON as <c>row</c>, and the JSON of the rows that belong to it as <c>parts</c>.</summary>
    public PocketIdAccess(SqliteFile tables, UnreadData unread)
    {
        _unread = unread;
        string Query(string table, string parts) =>
            $"SELECT t.rowid, t.json AS row, {PocketIdSource.RowsOf(parts, "t.owner")} AS parts FROM {table} t ORDER BY t.rowid";

        // Groups are read at once, since apps and users are told by them which groups there are.
        Rows = [.. tables.Fields(Groups, Query(Groups, Claims)).Select(found => Settled(found.Place, () => ReadGroup(found.Row)))];
        Rows.AddRange(tables.Fields(Clients, Query(Clients, ClientGroups)).Select(found => Settled(found.Place, () => ReadApp(found.Row))));
    }

    public List<AccessRow> Rows { get; }

    /// <summary>A value that is JSON counts as JSON, as it did there.</summary>
    public static Dictionary<string, JsonElement> ClaimsOf(Fields rows)
    {
        Dictionary<string, JsonElement> claims = [];
        foreach (var claim in rows.Objects("rows"))
        {
            var value = claim.Text("value") ?? "";
            try
            {
                claims[claim.Text("key") ?? ""] = JsonElement.Parse(value);
            }
            catch (JsonException)
            {
                claims[claim.Text("key") ?? ""] = JsonSerializer.SerializeToElement(value);
            }
        }

        return claims;
    }

    /// <summary>The names of the groups that these rows link to, without those that were left out.</summary>
    public string[] GroupsOf(Fields links) =>
        [.. links.Objects("rows").Select(link => _namesById.GetValueOrDefault(link.Text("user_group_id") ?? "")).OfType<string>()];

    private static AccessRow Settled(string place, Func<SourceAccess> read)
    {
        try
        {
            var source = read();
            return new AccessRow(place, () => source);
        }
        catch (RowException fault)
        {
            return new AccessRow(place, () => throw fault);
        }
    }

    // The export writes a column of JSON as base64 where the database keeps it as bytes.
    private static Fields Column(Fields client, string name)
    {
        var json = client.Text(name) is not { } text ? "null"u8.ToArray()
            : text[0] is '[' or '{' ? Encoding.UTF8.GetBytes(text)
            : client.Base64(name);
        return Fields.OfJson([.. """{"value":"""u8, .. json, .. "}"u8], name);
    }

    private static string[] Addresses(Fields client, string name, List<string> notes) =>
    [
        .. Column(client, name).Texts("value").Where(address =>
            IsUsable(address, AppAddresses.RedirectFault(address, hasSecret: client.Flag("is_public") != true), notes)),
    ];

    private static bool IsUsable(string address, string? fault, List<string> notes)
    {
        if (fault is not null)
        {
            notes.Add($"The address {Quote(address)} stays behind: it {fault}.");
        }

        return fault is null;
    }

    // Older secrets are bcrypt hashes, which we do not check; and ours never expire.
    private List<SourceSecret> Secrets(Fields client, List<string> notes)
    {
        if (Column(client, "credentials") is var column && !column.Has("value"))
        {
            return [];
        }

        var credentials = column.Object("value");
        List<Fields> all = [.. credentials.Objects("secrets")];
        List<SourceSecret> kept = [.. all
            .Where(secret => secret.Text("alg") == "sha256" && !secret.Has("expiresAt"))
            .TakeLast(Storage.AppRow.MaxSecrets)
            .Select(secret => new SourceSecret(secret.Hex("hash"), Id: null, secret.Time("createdAt")))];
        if (kept.Count < all.Count)
        {
            notes.Add($"Secrets of the app {Quote(client.RequiredText("id"))} that expire, are hashed with bcrypt or are beyond the newest "
                + $"{Storage.AppRow.MaxSecrets}, and stay behind: {all.Count - kept.Count}.");
        }

        _unread.AddFields($"{Clients}.credentials", credentials);
        return kept;
    }

    private SourceGroup ReadGroup(Fields found)
    {
        var row = found.Object("row");
        var group = new SourceGroup(row.RequiredText("name"), row.Text("friendly_name"), ClaimsOf(found.Object("parts")))
        {
            CreatedAt = row.Time("created_at"),
        };
        if (_namesById.Values.Contains(group.Name, StringComparer.OrdinalIgnoreCase))
        {
            throw new RowException($"The group {Quote(group.Name)} differs from another in case alone, and would be merged with it.");
        }

        if (!GroupNames.Read(group.Name).Failed(out _, out _))
        {
            _namesById[row.RequiredText("id")] = group.Name;
        }

        _unread.AddFields(Groups, row, "id");
        return group;
    }

    private SourceApp ReadApp(Fields found)
    {
        var (client, links) = (found.Object("row"), found.Object("parts"));
        var id = client.RequiredText("id");

        // Before it had the flag, a client was limited by having groups.
        var isLimited = client.Flag("is_group_restricted") ?? links.Objects("rows").Any();
        var groups = isLimited ? GroupsOf(links) : [];
        if (isLimited && groups is [])
        {
            throw new RowException($"The app {Quote(id)} is limited to groups, and none of them came along. It would admit everyone.");
        }

        List<string> notes = client.Flag("requires_reauthentication") == true
            ? [$"The app {Quote(id)} asked for a passkey at each sign-in. For that, have it send prompt=login."]
            : [];
        var settings = new AdminAppRequest(client.Text("name") ?? id)
        {
            RedirectUris = Addresses(client, "callback_urls", notes),
            LogoutRedirectUris = Addresses(client, "logout_callback_urls", notes),
            LaunchUrl = client.Text("launch_url") is { } url && IsUsable(url, AppAddresses.WebFault(url), notes) ? url : null,
            Public = client.Flag("is_public"),
            SkipConsent = client.Flag("skip_consent"),
            Groups = groups,
        };
        var app = new SourceApp(id, settings, Secrets(client, notes)) { CreatedAt = client.Time("created_at"), Notes = notes };
        _unread.AddFields(Clients, client);
        return app;
    }
}
