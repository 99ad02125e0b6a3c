namespace PasskeyServer.Storage;

/// <summary>The tables of accounts that busy routes and imports use, column by column. A test holds them to the model.</summary>
internal static class Tables
{
    public static readonly Table<UserRow> Users = new(
        "users",
        "id, handle, username, username_key, display_name, external_id, email, email_key, disabled, created_at, languages, "
            + "chose_name, claims, admin",
        u =>
        [
            u.Id, u.Handle, u.Username, u.UsernameKey, u.DisplayName, u.ExternalId, u.Email, u.EmailKey, u.Disabled, u.CreatedAt,
            u.Languages, u.ChoseName, u.Claims, u.Admin,
        ],
        row => new()
        {
            Id = row.Id(),
            Handle = row.Bytes(),
            Username = row.Text(),
            UsernameKey = row.Text(),
            DisplayName = row.Text(),
            ExternalId = row.TextOrNull(),
            Email = row.TextOrNull(),
            EmailKey = row.TextOrNull(),
            Disabled = row.Flag(),
            CreatedAt = row.Time(),
            Languages = row.TextOrNull(),
            ChoseName = row.Flag(),
            Claims = row.TextOrNull(),
            Admin = row.Flag(),
        });

    public static readonly Table<PasskeyRow> Passkeys = new(
        "passkeys",
        "id, user_id, user_handle, public_key, sign_count, name, aaguid, transports, backup_eligible, backed_up, attested, "
            + "created_at, last_used_at",
        p =>
        [
            p.Id, p.UserId, p.UserHandle, p.PublicKey, p.SignCount, p.Name, p.Aaguid, p.Transports, p.BackupEligible, p.BackedUp,
            p.Attested, p.CreatedAt, p.LastUsedAt,
        ],
        row => new()
        {
            Id = row.Bytes(),
            UserId = row.Id(),
            UserHandle = row.BytesOrNull(),
            PublicKey = row.Bytes(),
            SignCount = row.Number(),
            Name = row.Text(),
            Aaguid = row.IsNull() ? null : row.Id(),
            Transports = row.List(),
            BackupEligible = row.IsNull() ? null : row.Flag(),
            BackedUp = row.IsNull() ? null : row.Flag(),
            Attested = row.Flag(),
            CreatedAt = row.Time(),
            LastUsedAt = row.TimeOrNull(),
        });

    public static readonly Table<SessionRow> Sessions = new(
        "sessions",
        "id, user_id, family_hash, secret_hash, passkey_id, proof, created_at, authenticated_at, rotated_at, last_used_at, "
            + "expires_at, user_agent, address, step_up_passkey_id",
        s =>
        [
            s.Id, s.UserId, s.FamilyHash, s.SecretHash, s.PasskeyId, (int)s.Proof, s.CreatedAt, s.AuthenticatedAt, s.RotatedAt,
            s.LastUsedAt, s.ExpiresAt, s.UserAgent, s.Address, s.StepUpPasskeyId,
        ],
        row => new()
        {
            Id = row.Id(),
            UserId = row.Id(),
            FamilyHash = row.BytesOrNull(),
            SecretHash = row.Bytes(),
            PasskeyId = row.BytesOrNull(),
            Proof = (Proof)row.Number(),
            CreatedAt = row.Time(),
            AuthenticatedAt = row.Time(),
            RotatedAt = row.TimeOrNull(),
            LastUsedAt = row.Time(),
            ExpiresAt = row.Time(),
            UserAgent = row.TextOrNull(),
            Address = row.TextOrNull(),
            StepUpPasskeyId = row.BytesOrNull(),
        });

    public static readonly Table<ConsoleSessionRow> ConsoleSessions = new(
        "console_sessions",
        "id, user_id, passkey_id, session_id, secret_hash, created_at, expires_at",
        s => [s.Id, s.UserId, s.PasskeyId, s.SessionId, s.SecretHash, s.CreatedAt, s.ExpiresAt],
        row => new()
        {
            Id = row.Id(),
            UserId = row.Id(),
            PasskeyId = row.Bytes(),
            SessionId = row.IsNull() ? null : row.Id(),
            SecretHash = row.Bytes(),
            CreatedAt = row.Time(),
            ExpiresAt = row.Time(),
        });

    public static readonly Table<EnrollmentRow> Enrollments = new(
        "enrollments",
        "hash, kind, user_id, session_id, email, email_key, created_at, expires_at, admin_id, passkey_id, step_up_passkey_id, "
            + "admin_key_mac",
        e =>
        [
            e.Hash, (int)e.Kind, e.UserId, e.SessionId, e.Email, e.EmailKey, e.CreatedAt, e.ExpiresAt, e.AdminId, e.PasskeyId,
            e.StepUpPasskeyId, e.AdminKeyMac,
        ],
        row => new()
        {
            Hash = row.Bytes(),
            Kind = (EnrollmentKind)row.Number(),
            UserId = row.IsNull() ? null : row.Id(),
            SessionId = row.IsNull() ? null : row.Id(),
            Email = row.TextOrNull(),
            EmailKey = row.TextOrNull(),
            CreatedAt = row.Time(),
            ExpiresAt = row.TimeOrNull(),
            AdminId = row.IsNull() ? null : row.Id(),
            PasskeyId = row.BytesOrNull(),
            StepUpPasskeyId = row.BytesOrNull(),
            AdminKeyMac = row.BytesOrNull(),
        });

    public static readonly Table<EventRow> Events = new(
        "events",
        "time, type, actor, actor_id, outcome, user_id, address, passkey_id, detail",
        e => [e.Time, e.Type, e.Actor, e.ActorId, e.Outcome, e.UserId, e.Address, e.PasskeyId, e.Detail],
        row => new()
        {
            Time = row.Time(),
            Type = row.Text(),
            Actor = row.Text(),
            ActorId = row.IsNull() ? null : row.Id(),
            Outcome = row.Text(),
            UserId = row.IsNull() ? null : row.Id(),
            Address = row.TextOrNull(),
            PasskeyId = row.BytesOrNull(),
            Detail = row.TextOrNull(),
        });

    public static readonly Table<SpentCeremonyRow> SpentCeremonies = new(
        "spent_ceremonies",
        "expires_at, id",
        c => [c.ExpiresAt, c.Id],
        row => new(row.Time(), row.Id()));

    public static readonly Table<GroupRow> Groups = new(
        "groups",
        "name, name_key, description, claims, created_at",
        g => [g.Name, g.NameKey, g.Description, g.Claims, g.CreatedAt],
        row => new()
        {
            Name = row.Text(),
            NameKey = row.Text(),
            Description = row.TextOrNull(),
            Claims = row.TextOrNull(),
            CreatedAt = row.Time(),
        });

    public static readonly Table<MembershipRow> Memberships = new(
        "memberships",
        "user_id, group_name",
        m => [m.UserId, m.GroupName],
        row => new(row.Id(), row.Text()));

    /// <summary>The columns for <see cref="User"/>, of the table that a query calls <c>u</c>. No group's name has a comma.</summary>
    public static readonly string UserWithGroups = $"""
        {Users.ColumnsOf("u")}, (SELECT string_agg(m.group_name, ',') FROM memberships m
        WHERE m.user_id = u.id AND {PendingDeletions.NoneOf(DeletionKind.Group, "m.group_name")})
        """;

    public static UserRow User(Row row)
    {
        var user = Users.Read(row);
        user.Memberships.AddRange(row.TextOrNull()?.Split(',').Select(name => new MembershipRow(user.Id, name)) ?? []);
        return user;
    }

    /// <summary>The step that lets a ceremony succeed only once.</summary>
    public static Sql Spend(SpentCeremonyRow ceremony) =>
        SpentCeremonies.Insert(ceremony, ifTaken: WriteResult.CeremonyUsed) with { Hopeful = SpentCeremonies.Insert(ceremony) };
}
