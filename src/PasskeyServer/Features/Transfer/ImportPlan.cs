using PasskeyServer.Contracts;
using PasskeyServer.Domain.Branding;
using PasskeyServer.Domain.Users;
using PasskeyServer.Domain.WebAuthn;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;
using PasskeyServer.Storage.Transfer;
using static PasskeyServer.Features.Transfer.RowException;

namespace PasskeyServer.Features.Transfer;

/// <summary>Decides what a batch of rows changes, given what is stored. Every rule of whose passkey is whose is here.</summary>
internal sealed class ImportPlan(KnownRows known, RestoreList restore, Call call, string format) : IPlan
{
    // Other servers repeat a user for each passkey, and once is enough to hear of them.
    private readonly HashSet<string> _noted = [];
    private string _place = "";

    public ImportChanges Changes { get; } = new();

    public List<Remark> Remarks { get; } = [];

    public int AlreadyHere { get; private set; }

    public static ImportKeys KeysOf(IReadOnlyList<CheckedUser> users) => new(
        [.. users.Select(user => user.Source.Id ?? user.Source.Subject).OfType<Guid>()],
        [.. users.Select(user => user.Source.Handle)],
        [.. users.Select(user => user.Name.Key)],
        [.. users.Select(user => user.Source.ExternalId).OfType<string>()],
        [.. users.Select(user => user.Email?.Key).OfType<string>().SelectMany(Mailboxes.Spellings)],
        [.. users.SelectMany(user => user.Source.Passkeys).Select(passkey => passkey.Id)],
        [.. users.SelectMany(user => user.Source.RecoveryCodes).Select(code => code.Hash)],
        [.. users.SelectMany(user => ErasureHashesOf(user.Source).Concat(user.Source.Passkeys.Select(p => Deletions.OfPasskey(p.Id))))]);

    public void Add(Candidate candidate)
    {
        _place = candidate.Place;
        candidate.Refusals.ForEach(Refuse);

        var before = Changes.Events.Count;
        if (candidate.User is { } user)
        {
            Add(user);
        }

        if (Changes.Events.Count > before)
        {
            candidate.Notes.ForEach(Note);
        }
    }

    private static bool Same(byte[] a, byte[] b) => a.AsSpan().SequenceEqual(b);

    private static IEnumerable<byte[]> ErasureHashesOf(SourceUser user) => new[]
    {
        (user.Id ?? user.Subject) is { } id ? Deletions.OfUser(id) : null,
        Deletions.OfHandle(user.Handle),
        user.ExternalId is null ? null : Deletions.OfExternalId(user.ExternalId),
    }.OfType<byte[]>();

    private void Add(CheckedUser user)
    {
        var isErased = IsErased(user.Source);
        if (isErased && !restore.HasUser(user.Name))
        {
            Refuse($"The user {Quote(user.Name.Text)} was erased here, and stays erased. {RestoreList.Hint("user:NAME")}");
            return;
        }

        // Our own export's accounts are kept even with no passkey. Another server's are made only for a passkey that goes in.
        var isNew = false;
        UserRow? account = null, holder = null;
        if (user.Source.Id is not null && (account = AccountFor(user, out isNew)) is null)
        {
            return;
        }

        foreach (var passkey in user.Source.Passkeys)
        {
            var handle = passkey.UserHandle ?? user.Source.Handle;
            if (known.Passkeys.TryGetValue(passkey.Id, out var held))
            {
                holder = Revisit(held, passkey, handle);
                if (user.Source.Subject is { } subject && subject != held.UserId)
                {
                    Note($"{Quote(user.Name.Text)} is here under another id than their apps know. "
                        + "Erase them, and import again with --restore user:NAME.");
                }
            }
            else if (known.Deleted.Contains(Deletions.OfPasskey(passkey.Id))
                && !restore.HasPasskey(passkey.Id) && !isErased && !IsRestored(user))
            {
                Refuse($"A passkey of {Quote(user.Name.Text)} was removed here, and stays removed. "
                    + RestoreList.Hint($"passkey:{Bytes.Encode(passkey.Id)}"));
            }
            else if ((account ??= AccountFor(user, out isNew)) is { } owner)
            {
                AddPasskey(owner, isNew, passkey, handle);
            }
        }

        if (isErased && isNew && account is not null)
        {
            restore.Accounts.Add(account.Id);
        }

        if (!isNew && (account ?? holder) is { } existing && AccountDifferences.NoteOn(user, existing, known) is { } note)
        {
            Note(note);
        }
    }

    // An account that has one of these ids again was restored or invited anew, and the usual rules decide whether it is this user's.
    private bool IsErased(SourceUser user) => known.Deleted.Count > 0
        && ErasureHashesOf(user).Any(known.Deleted.Contains)
        && !known.ByHandle.ContainsKey(user.Handle)
        && (user.ExternalId is null || !known.ByExternalId.ContainsKey(user.ExternalId));

    private bool IsRestored(CheckedUser user) =>
        known.ByUsernameKey.TryGetValue(user.Name.Key, out var account) && restore.Accounts.Contains(account.Id);

    private UserRow? AccountFor(CheckedUser user, out bool isNew)
    {
        var (source, name) = (user.Source, Quote(user.Name.Text));
        var byId = source.Id is { } id ? known.ById.GetValueOrDefault(id) : null;
        var byName = known.ByUsernameKey.GetValueOrDefault(user.Name.Key);
        var byHandle = known.ByHandle.GetValueOrDefault(source.Handle);
        var byExternalId = source.ExternalId is null ? null : known.ByExternalId.GetValueOrDefault(source.ExternalId);

        isNew = (byId ?? byName ?? byHandle ?? byExternalId) is null;
        if (isNew)
        {
            return AddAccount(user);
        }

        // A name alone proves nothing, since anyone may have registered it. Nor does a handle or an external id alone:
        // two sources may each have a user number 1. So it takes one of those and the name, or our own id and the handle.
        var account = source.Id is null ? byName : byId;
        var isSamePerson = account is not null && (source.Id, source.ExternalId, account.ExternalId) switch
        {
            (null, not null, not null) => account == byExternalId,
            _ => account == byHandle,
        };
        if (isSamePerson && account!.Admin && !source.Admin && source.Passkeys.Any(passkey => !known.Passkeys.ContainsKey(passkey.Id)))
        {
            // There, an ordinary session was enough to add it.
            Refuse($"{name} is an admin here and not in the file, so its passkeys would open the console. Invite them instead.");
            return null;
        }

        if (isSamePerson)
        {
            return account;
        }

        Refuse((byId, byName, byHandle) switch
        {
            (not null, _, _) => $"The id of {name} belongs to an account with another user handle, {Quote(byId.Username)}.",
            (_, not null, _) => $"The username {name} belongs to another account. Rename one of the two, and import again.",
            (_, _, not null) => $"The user handle of {name} belongs to an account with another name, {Quote(byHandle.Username)}.",
            _ => $"The external id of {name} belongs to an account with another name, {Quote(byExternalId!.Username)}.",
        });
        return null;
    }

    private UserRow? AddAccount(CheckedUser user)
    {
        var (source, email) = (user.Source, user.Email);

        // The names in our own export are not new.
        if (source.Id is null && Names.RefuseUnknownCharacters(user.Name, email: null, holder: null) is { } error)
        {
            Refuse($"The username {Quote(user.Name.Text)} cannot be used: {error.Detail}");
            return null;
        }

        if (source.Id is null && Names.RefuseUnknownCharacters(name: null, email, holder: null) is not null)
        {
            Note($"{Quote(email!.Text)} is not a usable e-mail address, so the account has none.");
            email = null;
        }

        // Accounts that come with their own ids keep an address that they hold in two spellings.
        if (email is not null && (source.Id is null ? Mailboxes.Spellings(email.Key) : [email.Key]).Exists(known.EmailKeys.Contains))
        {
            Note($"Another account has the address {Quote(email.Text)}, so {Quote(user.Name.Text)} has none.");
            email = null;
        }

        var id = source.Id ?? source.Subject;
        if (id is { } taken && known.ById.ContainsKey(taken))
        {
            Note($"Another account has the id of {Quote(user.Name.Text)}, who gets a new one. Apps will take them for a new user.");
            id = null;
        }

        var account = new UserRow
        {
            Id = id ?? Guid.CreateVersion7(call.Now),
            Handle = source.Handle,
            Username = user.Name.Text,
            UsernameKey = user.Name.Key,
            DisplayName = source.DisplayName ?? user.Name.Text,
            ExternalId = source.ExternalId,
            Email = email?.Text,
            EmailKey = email?.Key,
            Languages = LanguageTags.ToKeep(source.Languages),
            Disabled = source.Disabled,
            ChoseName = source.ChoseName,
            Admin = source.Admin,
            Claims = user.Claims,
            CreatedAt = source.CreatedAt ?? source.Passkeys.Min(passkey => passkey.CreatedAt) ?? call.Now,
        };
        known.Add(account);
        Changes.Users.Add(account);
        Changes.Events.Add(call.Event(EventTypes.UserImported, account.Id, detail: $"from {format}"));

        // Only with a new account: on an existing one, a missing code was spent or replaced, and a missing group was left.
        AddMemberships(account, source.Groups);
        foreach (var code in source.RecoveryCodes)
        {
            AddRecoveryCode(account, code);
        }

        return account;
    }

    private void AddMemberships(UserRow account, IEnumerable<string> groups)
    {
        foreach (var group in groups.DistinctBy(GroupRow.KeyOf))
        {
            if (!known.GroupNamesByKey.TryGetValue(GroupRow.KeyOf(group), out var name))
            {
                Refuse($"There is no group {Quote(group)} for {Quote(account.Username)} to be in.");
            }
            else if (account.Memberships.Count == MembershipRow.MaxPerUser)
            {
                Refuse($"{Quote(account.Username)} is in {MembershipRow.MaxPerUser} groups already, and so not in {Quote(name)}.");
            }
            else
            {
                account.Memberships.Add(new MembershipRow(account.Id, name));
                known.Memberships.Add((account.Id, GroupRow.KeyOf(name)));
                Changes.Events.Add(call.Event(EventTypes.GroupJoined, account.Id, detail: name));
            }
        }
    }

    private void AddRecoveryCode(UserRow account, SourceRecoveryCode code)
    {
        if (!known.CodeHashes.Add(code.Hash))
        {
            Refuse($"A recovery code of {Quote(account.Username)} is stored already.");
            return;
        }

        Changes.RecoveryCodes.Add(new EnrollmentRow
        {
            Hash = code.Hash,
            Kind = EnrollmentKind.RecoveryCode,
            UserId = account.Id,
            CreatedAt = code.CreatedAt ?? call.Now,
        });
    }

    private void AddPasskey(UserRow account, bool isNewAccount, SourcePasskey source, byte[] handle)
    {
        if (known.PasskeyCountOf(account.Id) >= PasskeyRow.MaxPerUser)
        {
            Refuse($"{Quote(account.Username)} has {PasskeyRow.MaxPerUser} passkeys already, which is the most that an account holds.");
            return;
        }

        var passkey = new PasskeyRow
        {
            Id = source.Id,
            UserId = account.Id,
            UserHandle = Same(handle, account.Handle) ? null : handle,
            PublicKey = source.PublicKey,
            SignCount = source.SignCount,
            Name = source.Name ?? Providers.NameOf(source.Aaguid.GetValueOrDefault()) ?? "Passkey",
            Aaguid = source.Aaguid,
            Transports = source.Transports,
            BackupEligible = source.BackupEligible,
            BackedUp = source.BackedUp,
            Attested = source.Attested,
            CreatedAt = source.CreatedAt ?? call.Now,
            LastUsedAt = source.LastUsedAt,
        };
        known.Add(passkey);
        Changes.Passkeys.Add(passkey);
        if (!isNewAccount)
        {
            Changes.Events.Add(call.Event(EventTypes.PasskeyAdded, account.Id, passkey.Id, $"imported from {format}"));
        }
    }

    /// <summary>Gives its owner, if it is the same passkey.</summary>
    private UserRow? Revisit(PasskeyRow held, SourcePasskey source, byte[] handle)
    {
        var owner = known.ById[held.UserId];
        if (!Same(held.PublicKey, source.PublicKey) || !Same(held.UserHandle ?? owner.Handle, handle))
        {
            Refuse($"The credential id {Quote(Bytes.Encode(source.Id))} is stored for {Quote(owner.Username)} "
                + "with another public key or user handle.");
            return null;
        }

        AlreadyHere++;
        if (source.SignCount > known.Counters[held.Id])
        {
            known.Counters[held.Id] = source.SignCount;
            Changes.RaisedCounters.Add((held, source.SignCount));
        }

        return owner;
    }

    private void Refuse(string cause) => Remarks.Add(new Remark(_place, cause, IsRefusal: true));

    private void Note(string text)
    {
        if (_noted.Add(text))
        {
            Remarks.Add(new Remark(_place, text, IsRefusal: false));
        }
    }
}
